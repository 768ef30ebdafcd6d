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
  archive <- class_archive(jar)
  is_new <- !isNamespaceLoaded("rJava") || !isTRUE(rJava::.jniInitialized)
  check_java_version(start_jvm(archive_parameters(archive, jar)))
  rJava::.jaddClassPath(jar)
  jvm$pid <- Sys.getpid()
  if (is_new && !is.null(archive)) {
    rJava::.jcall("org/spcrossfit/bridge/ClassArchive", "V", "refresh", archive, jar)
  }
}

# Java starts sooner from an archive of its classes, which it keeps up to date by itself.
class_archive <- function(jar) {
  is_checking <- nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))
  usual <- if (is_checking) "" else tools::R_user_dir("spcrossfit", "cache")
  directory <- Sys.getenv("SPCROSSFIT_CACHE", usual)
  codes <- as.integer(charToRaw(paste(Sys.getenv("JAVA_HOME"), jar)))
  if (nzchar(directory)) {
    name <- sprintf("%x.jsa", sum(codes * seq_along(codes)))
    file.path(normalizePath(directory, mustWork = FALSE), name)
  }
}

# The archive serves only the JVM's own class path, on which rJava needs its loader too.
archive_parameters <- function(archive, jar) {
  if (!is.null(archive) && file.exists(archive)) {
    path <- paste(jar, system.file("java", "boot", package = "rJava"), sep = .Platform$path.sep)
    c(
      paste0("-XX:SharedArchiveFile=", archive), paste0("-Djava.class.path=", path),
      "-Xlog:cds*=off"
    )
  }
}

# Starts the JVM unless it runs already, and returns its version.
start_jvm <- function(more = NULL) {
  tryCatch(
    {
      parameters <- c(more, java_parameters())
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
