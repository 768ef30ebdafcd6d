# Writes the R package's help pages as one page of the site.
#
#   Rscript scripts/manual/r-reference.R FILE.md

topics <- tools::Rd_db(dir = "r-package")
names(topics) <- sub("\\.Rd$", "", basename(names(topics)))
topics <- topics[order(names(topics) != "spcrossfit")]
topics$reexports <- NULL

aliases <- lapply(topics, function(rd) {
  unlist(Filter(\(part) attr(part, "Rd_tag") == "\\alias", rd))
})
anchors <- setNames(paste0("#topic-", rep(names(topics), lengths(aliases))), unlist(aliases))

section <- function(name) {
  # Other packages' help is not in the site, so those links are missed, and become plain text.
  html <- capture.output(suppressWarnings(
    tools::Rd2HTML(topics[[name]], Links = anchors, Links2 = anchors)
  ))
  title_and_body <- "(?s)^.*?<h2[^>]*>(.*?)</h2>(.*?)(</main>|</div>\\s*</body>).*"
  body <- sub(title_and_body, "<p><b>\\1</b></p>\\2", paste(html, collapse = "\n"), perl = TRUE)
  body <- gsub("(?s)<a href=\"\\.\\./[^\"]*\">(.*?)</a>", "\\1", body, perl = TRUE)
  body <- gsub("<(/?)h3", "<\\1h4", gsub("<table[^>]*>", "<table>", body))
  c(sprintf("## %s {#topic-%s}", name, name), "", "<div class=\"r-help\">", body, "</div>", "")
}

writeLines(c("# R reference", "", unlist(lapply(names(topics), section))), commandArgs(TRUE))
