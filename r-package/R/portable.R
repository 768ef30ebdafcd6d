# A closure drags its whole environment into saveRDS(), except the global one, which it leaves
# behind. These helpers copy just the objects that some code names into a small environment.

portable_environment <- function(names, from, seen = list()) {
  top <- topenv(from)
  small <- new.env(parent = if (isNamespace(top)) top else globalenv())
  for (name in names) {
    home <- home_of(name, from)
    if (!is.null(home)) {
      value <- tryCatch(get(name, envir = home), error = function(e) NULL) # A missing argument.
      if (holds_terra(value)) {
        makeActiveBinding(name, unpacker(map_terra(value, pack_terra)), small)
      } else {
        assign(name, portable(value, seen), envir = small)
      }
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

# terra keeps its data outside R, where saveRDS() cannot follow, so its objects are packed.
holds_terra <- function(value) {
  inherits(value, c("SpatRaster", "SpatVector")) ||
    (is.list(value) && !is.object(value) && any(vapply(value, holds_terra, NA)))
}

map_terra <- function(value, convert) {
  if (isS4(value)) convert(value) else if (is.object(value) || !is.list(value)) value else
    lapply(value, map_terra, convert)
}

# A large raster that is in a file stays there.
pack_terra <- function(object) {
  if (inherits(object, "SpatRaster")) {
    terra::wrap(object, proxy = terra::ncell(object) > 1e7)
  } else if (inherits(object, "SpatVector")) {
    terra::wrap(object)
  } else {
    object
  }
}

unpacker <- function(packed) {
  force(packed)
  function() map_terra(packed, terra::unwrap)
}

# The text of an error in the user's own code or objects, with a cure where we know one.
host_failure <- function(error) {
  text <- conditionMessage(error)
  if (grepl("external pointer|NULL value passed as symbol address", text)) {
    text <- paste0(
      "it uses an object, such as a terra raster, that does not survive saving (", text, "). ",
      "Give the covariate again, in `data`."
    )
  }
  text
}

# The packages that a function calls as package::name, itself or through those saved with it.
packages_named <- function(fun, seen = list()) {
  if (typeof(fun) != "closure" || any(vapply(seen, identical, NA, fun))) {
    return(NULL)
  }
  names <- all.names(body(fun))
  helpers <- Filter(is.function, mget(unique(names), environment(fun), ifnotfound = list(NULL)))
  helpers <- if (!isNamespace(environment(fun))) helpers
  unique(c(
    names[which(names %in% c("::", ":::")) + 1L],
    unlist(lapply(helpers, packages_named, c(seen, fun)), use.names = FALSE)
  ))
}
