# Prints what an R program can rely on, one fact a line. See check-surface.sh.
namespace <- asNamespace("spcrossfit")
methods <- getNamespaceInfo(namespace, "S3methods")
exported <- getNamespaceExports(namespace)
writeLines(c(paste("exports", exported), paste("has the method", methods[, 3])))
for (name in c(exported, methods[, 3])) {
  defaults <- vapply(formals(get(name, namespace)), deparse1, "")
  arguments <- names(defaults)
  positional <- cumsum(arguments == "...") == 0
  writeLines(c(
    paste0(name, " takes ", arguments, sub("^(.)", " = \\1", defaults)),
    paste0(name, " has ", arguments[positional], " in place ", which(positional), recycle0 = TRUE),
    paste(name, "requires", toString(setdiff(arguments[!nzchar(defaults)], "...")))
  ))
}
