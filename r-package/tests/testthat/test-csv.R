clean <- c("x,y,kind", "0.5,1.25,ch\u00eane", "-12.125,3,\"a, b\"")
expected <- list(x = c(0.5, -12.125), y = c(1.25, 3), kind = c("ch\u00eane", "a, b"))
semicolons <- c("x;y;kind", "0,5;1,25;ch\u00eane", "-12,125;3;a, b")

csv_file <- function(lines, encoding = "UTF-8", eol = "\n", env = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".csv", .local_envir = env)
  writeBin(iconv(paste0(lines, eol, collapse = ""), "UTF-8", encoding, toRaw = TRUE)[[1]], path)
  path
}

read_events <- function(...) {
  events <- as_events(csv_file(...))
  list(x = events$x, y = events$y, kind = event_column(events, "kind", "by"))
}

test_that("a table reads the same however it was saved", {
  marked <- replace(clean, 1, paste0("\ufeff", clean[1]))
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE")) {
    expect_equal(read_events(clean, encoding), expected)
    expect_equal(read_events(marked, encoding, "\r\n"), expected)
  }
  expect_equal(read_events(clean, "CP1252"), expected)
  expect_equal(read_events(clean, eol = "\r"), expected)
  expect_equal(read_events(semicolons), expected)
  expect_equal(read_events(c("sep=;", semicolons)), expected)
  expect_equal(read_events(gsub(";", "\t", semicolons)), expected)
  expect_equal(read_events(replace(clean, 1, "\"X\", Y ,Kind")), expected)
  expect_equal(read_events(c("Tom's trees, 2020", "", clean[1:2], ",,", "", clean[3])), expected)
  expect_equal(read_events(paste0(clean, ",,")), expected)
})

test_that("what cannot be read is refused with its line and value", {
  expect_refusal(read_events(c(clean, "", "about 3,1,oak")), "line 5, column \"x\": \"about 3\"")
  expect_refusal(read_events(c(clean, "1,5,2,5,oak")), "line 4 has more cells")
  expect_refusal(read_events(c("x\ty", "1,234\t5")), "thousands separator")
  expect_refusal(read_events(clean[-1]), "no header")
  expect_refusal(read_events(character()), "no header")
  expect_refusal(read_events(c(clean, "1,2,\"oak")), "quotation mark")
  expect_refusal(read_events(c("longitude,latitude", "10,50")), "longitude and latitude")
})

test_that("a spreadsheet's file gives the same fit, and a guessed code page is reported", {
  cells <- sprintf("%.17g;%.17g;ch\u00eane", toy_table$x, toy_table$y)
  path <- csv_file(c("Trees", "X;Y;kind", chartr(".", ",", cells)), "CP1252", "\r\n")
  fit <- expect_reported(fit_toy(events = path, window = toy_box), "Windows-1252")
  expect_same_fit(fit, fit_toy())
})
