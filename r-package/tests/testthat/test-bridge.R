test_that("Java starts at first use, silently, with the user's heap, which bounds a job", {
  result <- in_new_process(function(toy) {
    options(java.parameters = "-Xmx64m")
    library(spcrossfit)
    at_load <- loadedNamespaces()
    fit <- function(...) spcrossfit(toy$points ~ a + x + s(z), toy$data, seed = 1, ...)
    error <- tryCatch(fit(resolution = 5000), spcrossfit_memory_error = conditionMessage)
    coef <- coef(fit(resolution = 30))
    list(at_load = at_load, error = error, coef = coef, after = loadedNamespaces())
  }, toy)
  expect_false("rJava" %in% result$at_load)
  expect_false(any(c("sf", "terra", "spatstat.geom") %in% result$after))
  expect_match(result$error, "MB|GB")
  expect_match(result$error, "java.parameters")
  expect_equal(result$coef, coef(fit_toy(~ a + x + s(z), clusters = "auto", resolution = 30)))
})

test_that("a JVM that another package started is used, and prints nothing", {
  log <- withr::local_tempfile()
  result <- callr::r(function(toy) {
    rJava::.jinit(parameters = "--enable-native-access=ALL-UNNAMED")
    coef(spcrossfit::spcrossfit(toy$points ~ a + s(z), toy$data, seed = 1))
  }, list(toy), stdout = log, stderr = "2>&1", timeout = 120)
  expect_equal(result, coef(fit_toy(clusters = "auto")))
  expect_equal(readLines(log), character())
})

test_that("a fork works before Java starts, and is refused after", {
  skip_on_os("windows")
  result <- callr::r(function(toy) {
    fit <- function(...) coef(spcrossfit::spcrossfit(toy$points ~ a + s(z), toy$data, seed = 1))
    fork <- function() {
      caught <- function(i) tryCatch(fit(), spcrossfit_java_error = conditionMessage)
      parallel::mclapply(1:2, caught, mc.cores = 2)[[1]]
    }
    before_java <- fork()
    rJava::.jinit(parameters = "--enable-native-access=ALL-UNNAMED")
    list(before_java = before_java, theirs = fork(), coef = fit(), ours = fork())
  }, list(toy), timeout = 120)
  expect_equal(result$coef, coef(fit_toy(clusters = "auto")))
  expect_equal(result$before_java, result$coef)
  expect_match(c(result$theirs, result$ours), "forked.*makeCluster")
})

test_that("socket clusters give the same answers", {
  cluster <- parallel::makeCluster(2)
  withr::defer(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  work <- function(seed, toy) {
    coef(spcrossfit::spcrossfit(toy$points ~ a + s(z), toy$data, seed = seed))
  }
  environment(work) <- globalenv()
  expect_equal(parallel::parLapply(cluster, 1:2, work, toy), lapply(1:2, work, toy))
})

test_that("an interrupt stops a long fit that shows progress, and the next fit works", {
  skip_on_os("windows")
  child <- callr::r_bg(function(toy) {
    fit <- function(...) spcrossfit::spcrossfit(toy$points ~ a + x + s(z), toy$data, seed = 1, ...)
    stopped <- tryCatch(
      fit(repeats = 10000, resolution = 600, progress = TRUE),
      interrupt = function(e) "interrupted"
    )
    list(stopped = stopped, coef = coef(fit(resolution = 30)))
  }, list(toy))
  withr::defer(child$kill())
  shown <- ""
  while (child$is_alive() && !grepl("%", shown)) {
    child$poll_io(1000)
    shown <- paste0(shown, child$read_error())
  }
  child$interrupt()
  child$wait(60000)
  expected <- coef(fit_toy(~ a + x + s(z), clusters = "auto", resolution = 30))
  expect_equal(child$get_result(), list(stopped = "interrupted", coef = expected))
})

test_that("a thousand fits, some failing, leak neither heap nor Arrow memory", {
  memory_after <- function(fits) {
    for (i in seq_len(fits)) try(fit_toy(~a, folds = if (i %% 10 == 0) 0), silent = TRUE)
    gc()
    call_core("version")
  }
  before <- memory_after(20)
  after <- memory_after(1000)
  expect_equal(after$arrow_bytes, before$arrow_bytes)
  expect_lt(after$heap_used - before$heap_used, 2e6)
})

test_that("a missing or old Java gets a message that says what to install", {
  expect_refusal(check_java_version("1.8"), "Java 1.8.*Java 17 or later.*install")
  expect_refusal(check_java_version("11"), "Java 11")
  skip_on_os(c("windows", "mac"))
  message <- callr::r(
    function() tryCatch(spcrossfit::simulate_pattern(1, c(0, 0, 1, 1)), error = conditionMessage),
    env = c(R_JAVA_LD_LIBRARY_PATH = tempdir(), LD_LIBRARY_PATH = "", JAVA_HOME = tempdir())
  )
  skip_if(is.list(message), "this R finds Java without its library path")
  expect_match(message, "could not start.*Java 17 or later")
})
