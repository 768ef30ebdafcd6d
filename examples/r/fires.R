# Ten years of forest fires in Castilla-La Mancha: the effect of land use and slope, whatever the
# effects of elevation and season.

library(spatstat.geom)
library(spcrossfit)

# No fire fell on artificial green space, so its effect alone would be infinite.
maps <- clmfires.extra$clmcov200
maps$landuse <- mergeLevels(maps$landuse, urban = c("urban", "artifgreen"))

fit <- spcrossfit(
  clmfires ~ landuse + slope + s(elevation) + s(t, period = 365.25), maps,
  time = "date", period = c("1998-01-01", "2007-12-31"), approx = "logistic", seed = 1
)
print(summary(fit))
print(drop1(fit))
plot(fit, time = c("2005-01-15", "2005-08-01"))
