# Installs the R package in the first library that can be written to, as install.packages() does.

writable <- .libPaths()[file.access(.libPaths(), mode = 2) == 0]
if (length(writable) == 0) {
  writable <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
  dir.create(writable, recursive = TRUE)
}
library_option <- paste0("--library=", shQuote(writable[1]))
quit(status = tools::Rcmd(c("INSTALL", library_option, "r-package")))
