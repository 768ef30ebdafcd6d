# Conda and newer versions of terra turn on PROJ's network, which would fetch datum grids.
if (requireNamespace("terra", quietly = TRUE) && requireNamespace("sf", quietly = TRUE)) {
  suppressWarnings(sf::sf_proj_network(FALSE))
}
