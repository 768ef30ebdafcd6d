# The two kinds of figure in Lin and Kang's data analysis: the fitted intensity with the trees, and
# the effect of slope, for the semiparametric and the parametric model.

library(spcrossfit)
data(bei, package = "spatstat.data")

flexible <- spcrossfit(bei ~ elev + s(grad), bei.extra, clusters = "Thomas", seed = 1)
linear <- update(flexible, . ~ elev + grad)
print(rbind(semiparametric = confint(flexible)["elev", ], parametric = confint(linear)["elev", ]))

top <- max(predict(flexible), predict(linear))
old <- par(mfrow = c(2, 1), mar = c(0.5, 0.5, 2.5, 2))
plot(flexible, "intensity", main = "Semiparametric: elev + s(grad)", zlim = c(0, top))
plot(linear, "intensity", main = "Parametric: elev + grad", zlim = c(0, top))
par(old)

# The level of a nuisance curve is arbitrary, so the line is drawn to meet it at the mean slope.
plot(flexible, "nuisance", main = "The effect of slope")
curve <- nuisance_curves(flexible)[["s(grad)"]]
centre <- mean(bei.extra$grad)
level <- approx(curve$grad, curve$estimate, centre)$y
lines(curve$grad, level + coef(linear)[["grad"]] * (curve$grad - centre), lty = 2, lwd = 2)
legend("topleft", c("Semiparametric", "Parametric"), col = c("#1f4e79", 1), lty = 1:2, lwd = 2)
