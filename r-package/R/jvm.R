# `pid` is the process whose JVM this package uses. It is NULL until the first call.
jvm <- new.env(parent = emptyenv())

install_java <- paste(
  "spcrossfit needs Java 17 or later. Install it (Debian or Ubuntu: apt install default-jdk;",
  "macOS: brew install --cask temurin; Windows: winget install EclipseAdoptium.Temurin.21.JDK),",
  "run `R CMD javareconf` (on Windows, set JAVA_HOME), reinstall rJava and restart R."
)

# Started at first use, so that loading the package is quick and leaves R free to fork.
ensure_jvm <- function() {
  if (identical(jvm$pid, Sys.getpid())) {
    return(invisible())
  }
  if (!is.null(jvm$pid) || inherited_jvm()) {
    fail(
      "This process was forked after Java had started, and Java cannot run in it. Use ",
      "parallel::makeCluster() in place of mclapply(), or fit many patterns at once with `by`.",
      kind = "java"
    )
  }
  jar <- system.file("java", "spcrossfit.jar", package = "spcrossfit")
  if (!nzchar(jar)) {
    fail("This installation of spcrossfit has no jar. Reinstall the package.", kind = "java")
  }
  check_java_version(start_jvm())
  rJava::.jaddClassPath(jar)
  jvm$pid <- Sys.getpid()
}

# Starts the JVM unless it runs already, and returns its version.
start_jvm <- function() {
  tryCatch(
    {
      parameters <- java_parameters()
      rJava::.jinit(parameters = parameters)
      rJava::.jcall("java/lang/System", "S", "getProperty", "java.specification.version")
    },
    error = function(e) {
      fail(
        "Java could not start: ", conditionMessage(e), "\n", install_java,
        " If it is installed, check options(\"java.parameters\").",
        kind = "java"
      )
    }
  )
}

# Loading rJava sets a heap of 512 MB if none is set. Without one, Java takes a quarter of the
# machine's memory.
java_parameters <- function() {
  given <- getOption("java.parameters")
  is_default <- isNamespaceLoaded("rJava") && identical(given, "-Xmx512m")
  if (is.null(given) || is_default) "-XX:MaxRAMPercentage=25" else given
}

check_java_version <- function(version) {
  if (as.numeric(version) < 17) {
    fail("R is using Java ", version, ", but ", install_java, kind = "java")
  }
}

# Whether another package started Java in a process from which this one was forked.
inherited_jvm <- function() {
  if (!isNamespaceLoaded("rJava") || !isTRUE(rJava::.jniInitialized)) {
    return(FALSE)
  }
  threads <- Sys.glob("/proc/self/task/*/comm")
  if (length(threads) == 0L) {
    return(isNamespaceLoaded("parallel") && utils::getFromNamespace("isChild", "parallel")())
  }
  # A fork keeps none of the JVM's own threads. Others may end while they are being read.
  name <- function(path) tryCatch(readLines(path), condition = function(e) "")
  !any(unlist(lapply(threads, name)) %in% c("VM Thread", "Signal Dispatch", "Signal Reporter"))
}
