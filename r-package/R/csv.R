# Text tables as spreadsheets save them: any common encoding, separator and decimal mark.

is_table_file <- function(path) {
  grepl("\\.(csv|tsv|txt|tab)$", path, ignore.case = TRUE)
}

# `purpose` is "events", which need coordinates, or "covariate", which may have times instead.
read_table <- function(path, purpose) {
  need_file(path)
  lines <- read_lines(path)
  header <- find_header(lines, path, purpose)
  body <- which(seq_along(lines) > header$line & grepl("[^[:space:],;|\"]", lines))
  fields <- read_fields(lines[body], body, header, path)
  numeric <- seq_along(fields) %in% coordinate_columns(header$names)
  read <- function(text, name, numeric) {
    read_column(text, numeric, header$separator, function(row, problem) {
      fail(
        "In ", quoted(path), ", line ", attr(fields, "lines")[row], ", column ", quoted(name),
        ": ", quoted(text[row]), " ", problem
      )
    })
  }
  columns <- stats::setNames(Map(read, fields, header$names, numeric), header$names)
  structure(list2DF(columns[nzchar(header$names)]), warnings = attr(lines, "warnings"))
}

read_lines <- function(path) {
  bytes <- readBin(path, "raw", file.size(path))
  encoding <- detect_encoding(bytes)
  text <- iconv(list(bytes), encoding, "UTF-8")
  if (is.na(text)) {
    fail("Cannot read ", quoted(path), " as text. Save it as CSV in UTF-8.")
  }
  text <- gsub("\r\n?", "\n", sub("^\ufeff", "", text, perl = TRUE), perl = TRUE, useBytes = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1L]]
  Encoding(lines) <- "UTF-8"
  guessed <- paste(
    basename(path), "is not in UTF-8, so it was read as Windows-1252. If its text looks wrong,",
    "save it as UTF-8."
  )
  structure(lines[lines != "\032"], warnings = if (encoding == "CP1252") guessed)
}

detect_encoding <- function(bytes) {
  start <- as.integer(utils::head(bytes, 1000L))
  zeros <- which(start == 0L)
  if (length(zeros) > 0L) {
    # In UTF-16, ASCII characters have a zero byte: second if little-endian, first if big-endian.
    width <- if (length(zeros) > 0.6 * length(start)) "UTF-32" else "UTF-16"
    paste0(width, if (start[1L] == 0L || start[1L] == 0xFE) "BE" else "LE")
  } else if (isTRUE(validUTF8(tryCatch(rawToChar(bytes), error = function(e) "\xff")))) {
    "UTF-8"
  } else {
    "CP1252"
  }
}

split_line <- function(line, separator) {
  names <- suppressWarnings(scan(
    text = line, what = "", sep = separator, quote = "\"", na.strings = character(), quiet = TRUE
  ))
  trimws(names, whitespace = "[\\h\\v]")
}

# The first line that names the columns we need; anything above it is a title.
find_header <- function(lines, path, purpose) {
  for (line in seq_len(min(length(lines), 100L))) {
    for (separator in c(",", ";", "\t", "|")) {
      names <- split_line(lines[line], separator)
      if (is_header(names, purpose)) {
        return(list(line = line, separator = separator, names = names))
      }
    }
  }
  fail(
    "Found no header in ", quoted(path), ". It needs a line that names the columns x and y",
    if (purpose == "covariate") " (or t, time or date)",
    ", separated by commas, semicolons or tabs."
  )
}

is_header <- function(names, purpose) {
  !is.null(coordinate_columns(names) %||% coordinate_columns(names, degree_columns)) ||
    (purpose == "covariate" && length(names) > 1L && any(tolower(names) %in% time_columns))
}

# The cells by column, with each row's line in the file as the attribute `lines`.
read_fields <- function(lines, numbers, header, path) {
  if (length(lines) == 0L) {
    return(lapply(header$names, function(name) character()))
  }
  connection <- textConnection(lines, encoding = "bytes")
  on.exit(close(connection))
  counts <- utils::count.fields(connection, header$separator, quote = "\"", comment.char = "")
  ends <- which(!is.na(counts)) # A quoted cell may span lines.
  width <- length(header$names)
  fields <- tryCatch(
    scan(
      text = lines, what = rep(list(""), max(width, counts[ends])), sep = header$separator,
      quote = "\"", fill = TRUE, multi.line = FALSE, na.strings = character(), quiet = TRUE
    ),
    warning = function(w) fail("Cannot read ", quoted(path), ": a quotation mark is not closed.")
  )
  fields <- lapply(fields, trimws, whitespace = "[\\h\\v]")
  overfull <- which(Reduce(`|`, lapply(fields[-seq_len(width)], nzchar), FALSE))
  if (length(overfull) > 0L) {
    fail(
      "In ", quoted(path), ", line ", numbers[ends[overfull[1L]]], " has more cells than the ",
      "header. If it has decimal commas, save it with semicolons between the cells."
    )
  }
  structure(fields[seq_len(width)], lines = numbers[ends])
}

# Numbers where every cell is one. Otherwise text, unless the column must be `numeric`.
read_column <- function(text, numeric, separator, complain) {
  missing <- text %in% c("", "NA", "NaN", "#N/A", "N/A", "n/a", "NULL", "null")
  digits <- replace(sub("\u2212", "-", text, fixed = TRUE), missing, NA)
  commas <- which(grepl(",", digits, fixed = TRUE))
  if (length(commas) > 0L && !any(grepl(".", digits, fixed = TRUE))) {
    could_be_grouped <- separator != ";" && all(grepl("^-?[1-9]\\d{0,2},\\d{3}$", digits[commas]))
    if (!could_be_grouped) {
      digits <- sub(",", ".", digits, fixed = TRUE)
    } else if (numeric) {
      complain(commas[1L], "has a decimal comma or a thousands separator. Use a decimal point.")
    }
  }
  values <- suppressWarnings(as.double(digits))
  unread <- which(is.na(values) & !missing)
  if (length(unread) > 0L && numeric) {
    complain(unread[1L], "is not a number. Save plain numbers, without thousands separators.")
  }
  is_code <- !numeric && any(grepl("^0\\d+$", digits)) # Such as the plot "007".
  if (length(unread) > 0L || is_code) replace(text, text %in% c("", "NA"), NA) else values
}
