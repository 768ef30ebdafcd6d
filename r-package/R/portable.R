# A closure drags its whole environment into saveRDS(), except the global one, which it leaves
# behind. These helpers copy just the objects that some code names into a small environment.

portable_environment <- function(names, from, seen = list()) {
  top <- topenv(from)
  small <- new.env(parent = if (isNamespace(top)) top else globalenv())
  for (name in names) {
    home <- home_of(name, from)
    if (!is.null(home)) {
      value <- tryCatch(get(name, envir = home), error = function(e) NULL) # A missing argument.
      assign(name, portable(value, seen), envir = small)
    }
  }
  small
}

# Where a name is bound; NULL if it is unbound, or will be found through a namespace anyway.
home_of <- function(name, env) {
  while (!identical(env, baseenv()) && !identical(env, emptyenv()) && !isNamespace(env)) {
    if (exists(name, envir = env, inherits = FALSE)) {
      return(env)
    }
    env <- parent.env(env)
  }
  NULL
}

portable <- function(value, seen = list()) {
  if (typeof(value) != "closure" || isNamespace(environment(value))) {
    return(value)
  }
  uses_outer_dots <- "..." %in% setdiff(all.names(body(value)), names(formals(value)))
  if (uses_outer_dots || any(vapply(seen, identical, NA, value))) {
    return(value)
  }
  names <- suppressWarnings(codetools::findGlobals(value))
  small <- portable_environment(names, environment(value), c(seen, value))
  utils::removeSource(as.function(c(formals(value), list(body(value))), envir = small))
}
