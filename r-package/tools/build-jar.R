# Run by configure. A release tarball carries the jar; a checkout or a git install builds it here.

jar <- file.path("inst", "java", "spcrossfit.jar")

give_up <- function(...) {
  message("spcrossfit: ", ...)
  quit(status = 1)
}

run <- function(command, ...) {
  system2(command, shQuote(c(...))) == 0
}

# remotes installs a copy of this directory alone, but records where it came from.
project_root <- function() {
  if (file.exists(file.path("..", "java", "bridge", "pom.xml"))) {
    return("..")
  }
  remote <- read.dcf("DESCRIPTION", fields = c("RemoteUrl", "RemoteSha"))
  if (anyNA(remote)) {
    give_up(
      "this copy has neither the jar nor the Java sources. Install a release tarball, use ",
      "remotes::install_git(url, subdir = \"r-package\"), or run `make install` in a checkout."
    )
  }
  clone <- tempfile("spcrossfit")
  fetched <- run("git", "clone", "--quiet", "--no-checkout", "--", remote[1], clone) &&
    run("git", "-C", clone, "checkout", "--quiet", remote[2])
  if (!fetched) {
    give_up(
      "could not fetch the Java sources from ", remote[1],
      ". Install git, and give a local repository by its absolute path."
    )
  }
  clone
}

if (!file.exists(jar)) {
  root <- project_root()
  maven <- Sys.which("mvn")
  if (!nzchar(maven)) {
    give_up(
      "building from source needs Maven and a JDK, version 17 or later (on Debian: ",
      "apt install maven default-jdk). A release tarball needs only a Java runtime."
    )
  }
  pom <- file.path(root, "pom.xml")
  if (!run(maven, "-q", "-B", "-f", pom, "-DskipTests", "-pl", "java/bridge", "-am", "package")) {
    give_up("Maven could not build the jar. It needs a JDK, version 17 or later.")
  }
  dir.create(dirname(jar), recursive = TRUE, showWarnings = FALSE)
  stopifnot(file.copy(file.path(root, "java", "bridge", "target", "spcrossfit.jar"), jar))
}
