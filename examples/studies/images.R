# Many images: coverage with patients who differ, and a made-up treatment on real patterns.

source("examples/studies/common.R")

truth <- c(armtreated = 0.3, vessel = 0.4)

# Patients have one to four images, of areas from 0.5 to 2. They differ in their level (SD 0.3) and
# in the effect of the vessels (SD 0.1), and cells cluster within images.
trial <- function(patients) {
  patient <- rep(seq_len(patients), sample(4, patients, TRUE))
  treated <- sample(rep_len(0:1, patients))[patient]
  level <- rnorm(patients, sd = 0.3)[patient]
  slope <- truth[["vessel"]] + rnorm(patients, sd = 0.1)[patient]
  frames <- lapply(runif(length(patient), 0.5, 2), function(width) owin(c(0, width), c(0, 1)))
  vessel <- solapply(frames, function(frame) field(0.15, 16, frame))
  cells <- solapply(seq_along(patient), function(i) {
    clusters <- 0.6 * field(0.08, 16, frames[[i]])$v
    effects <- truth[["armtreated"]] * treated[i] + slope[i] * vessel[[i]]$v
    draw(80 * exp(level[i] + effects + clusters), vessel[[i]])
  })
  arm <- factor(treated, labels = c("control", "treated"))
  hyperframe(cells = cells, vessel = vessel, patient = patient, arm = arm)
}

coverage <- function(patients) {
  average(runs, patients = patients, function(run) {
    images <- trial(patients)
    fit <- quietly(spcrossfit(cells ~ arm + vessel, images, unit = "patient"))
    theirs <- c(NA, NA)
    # mppm is slow, and far enough out that a tenth of the runs shows it.
    if (run %% 10 == 0) {
      peer <- quietly(mppm(cells ~ arm + vessel, images, nd = 16))
      error <- abs(coef(peer) - c(0, truth)) / sqrt(diag(quietly(vcov(peer))))
      theirs <- 100 * (error[-1] < qnorm(0.975))
    }
    c(covers(fit, truth), df = unname(fit$df[-1]), mppm = unname(theirs))
  })
}

made_up_treatment <- function() {
  average(runs, function(run) {
    images <- pyramidal
    images$arm <- factor(sample(rep_len(c("a", "b"), nrow(images))))
    found <- function(...) 100 * (spcrossfit(Neurons ~ arm, images, ...)$p[["armb"]] < 0.05)
    c(found = found(), poisson = found(clusters = "Poisson"))
  })
}

run_parts(
  coverage = function() do.call(rbind, lapply(c(8, 20, 60), coverage)),
  pyramidal = made_up_treatment
)
