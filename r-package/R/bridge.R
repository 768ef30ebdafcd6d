# A message is a flat named list of vectors. docs/bridge.md in the repository gives its schema.

# Runs one operation of the core. `answer` maps each question that the core asks to its answer.
call_core <- function(operation, request = list(), answer = NULL, progress = FALSE) {
  force(request)
  ensure_jvm()
  call <- rJava::.jnew("org/spcrossfit/bridge/Call")
  on.exit(rJava::.jcall(call, "V", "close"))
  meter <- progress_meter(call, progress)
  on.exit(meter$clear(), add = TRUE)
  put_message(call, request)
  rJava::.jcall(call, "V", "start", operation)
  repeat {
    state <- await_state(call)
    if (state == "done") {
      return(get_message(call))
    }
    if (state == "error") {
      raise(get_message(call))
    }
    if (state == "ask") {
      question <- get_message(call)
      put_message(call, (if (question$ask == "project") project_answer else answer)(question))
      rJava::.jcall(call, "V", "answer")
    } else {
      Sys.sleep(0) # Lets R notice an interrupt.
    }
    meter$show()
  }
}

await_state <- function(call) {
  rJava::.jcall(call, "S", "await", 100L)
}

raise <- function(error) {
  advice <- if (error$kind == "memory") {
    paste(
      " To raise the limit, restart R and run options(java.parameters = \"-Xmx4g\"),",
      "with a larger size, before anything uses Java."
    )
  }
  fail(error$message, advice, kind = error$kind)
}

put_message <- function(call, message) {
  force(message)
  names <- names(message)
  withCallingHandlers(
    for (i in seq_along(message)) {
      put_vector(call, names[i], message[[i]])
    },
    error = explain_full_heap
  )
}

put_vector <- function(call, name, values) {
  if (is.null(values)) {
    return()
  }
  method <- switch(typeof(values), double = "putDoubles", character = "putStrings", "putInts")
  values <- switch(method,
    putDoubles = values,
    putStrings = enc2utf8(values),
    putInts = as.integer(values)
  )
  # Without .jarray(), which is slow and holds Java's copy until R next collects garbage.
  rJava::.jcall(call, "V", method, name, values)
}

get_message <- function(call) {
  names <- rJava::.jcall(call, "[S", "names")
  types <- rJava::.jcall(call, "[S", "types")
  signature <- c(double = "[D", int = "[I", string = "[S")[types]
  method <- c(double = "getDoubles", int = "getInts", string = "getStrings")[types]
  read <- function(i) rJava::.jcall(call, signature[[i]], method[[i]], names[i])
  message <- withCallingHandlers(lapply(seq_along(names), read), error = explain_full_heap)
  names(message) <- names
  message
}

explain_full_heap <- function(error) {
  if (grepl("OutOfMemory|[aA]rray.*failed", conditionMessage(error))) {
    rJava::.jcheck(silent = TRUE)
    raise(list(kind = "memory", message = "The data do not fit in Java's memory."))
  }
}

# Puts entries below `prefix/`.
prefixed <- function(prefix, entries) {
  names(entries) <- paste0(prefix, "/", names(entries), recycle0 = TRUE)
  entries
}

# Puts the elements of a list at `prefix/0`, `prefix/1` and so on; an element may be a message.
numbered <- function(prefix, parts) {
  paths <- paste0(prefix, "/", seq_along(parts) - 1L, recycle0 = TRUE)
  if (length(parts) > 0L && is.list(parts[[1L]])) {
    return(do.call(c, unname(Map(prefixed, paths, parts))))
  }
  stats::setNames(as.list(parts), paths)
}

# The entries below `prefix/`, without that prefix.
under <- function(prefix, message) {
  start <- paste0(prefix, "/")
  part <- message[startsWith(names(message), start)]
  names(part) <- substring(names(part), nchar(start) + 1L)
  part
}

# The vectors at `prefix/0`, `prefix/1` and so on, in order.
columns_under <- function(prefix, message) {
  part <- under(prefix, message)
  unname(part[as.character(seq_along(part) - 1L)])
}

# One line on the console, which appears only once the work has taken a second.
progress_meter <- function(call, wanted) {
  due <- if (isTRUE(wanted)) proc.time()[[3L]] + 1 else Inf
  shown <- FALSE
  draw <- function(text) cat(sprintf("\r%-60s\r", text), file = stderr())
  list(
    show = function() {
      if (proc.time()[[3L]] >= due) {
        share <- rJava::.jcall(call, "D", "progress")
        stage <- substr(rJava::.jcall(call, "S", "stage"), 1L, 30L)
        draw(sprintf("[%-20s] %3.0f%% %s", strrep("=", round(20 * share)), 100 * share, stage))
        shown <<- TRUE
        due <<- proc.time()[[3L]] + 0.1
      }
    },
    clear = function() if (shown) draw("")
  )
}
