#' John Snow's cholera map
#'
#' The deaths and water pumps of the outbreak in Soho, London, in 1854.
#'
#' @return A list of four data frames, with `x` and `y` in metres on the British National Grid:
#'   * `deaths`: 324 addresses, with the number `n` who died at each
#'   * `broad_street`: the pump that Snow suspected
#'   * `other_pumps`: the other twelve
#'   * `outline`: the corners of the mapped streets
#' @source Snow, *On the Mode of Communication of Cholera*, by way of libpysal's copy (PySAL
#'   Developers, BSD licence). That copy gives 191 addresses a count of 0. Snow marked an address
#'   only if someone died there, so each is counted as one death.
#' @examples
#' soho <- soho_cholera()
#' maps <- list(pump = distance_to(soho$broad_street), other = distance_to(soho$other_pumps))
#' spcrossfit(soho$deaths ~ pump + s(other), maps, window = soho$outline, count = "n", seed = 1)
#' @export
soho_cholera <- function() {
  folder <- system.file("soho", package = "spcrossfit", mustWork = TRUE)
  tables <- c("deaths", "broad_street", "other_pumps", "outline")
  lapply(stats::setNames(file.path(folder, paste0(tables, ".csv")), tables), utils::read.csv)
}
