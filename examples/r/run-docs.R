# Runs the R code of the manual's pages, each from top to bottom in a scratch directory.
#
#   Rscript examples/r/run-docs.R [PAGE.md ...]

pages <- commandArgs(trailingOnly = TRUE)
if (length(pages) == 0) {
  pages <- file.path("docs", c("tutorial-r.md", "from-kppm-and-mgcv.md", "troubleshooting.md"))
}

run_page <- function(page) {
  lines <- readLines(page, encoding = "UTF-8")
  is_fence <- startsWith(lines, "```")
  last_fence <- c("", lines[is_fence])[cumsum(is_fence) + 1]
  code <- parse(text = lines[last_fence == "```r" & !is_fence])
  stopifnot("The page has no R code" = length(code) > 0)
  scratch <- tempfile()
  dir.create(scratch)
  home <- setwd(scratch)
  on.exit(setwd(home))
  pdf(NULL)
  on.exit(dev.off(), add = TRUE)
  capture.output(source(exprs = code, local = new.env(), print.eval = TRUE))
  cat(page, ": ran ", length(code), " expressions\n", sep = "")
}

for (page in pages) run_page(page)
