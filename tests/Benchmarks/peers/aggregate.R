# Panjer's recursion in actuar: Poisson(20) Lomax(2.5, 300,000) claims, capped at 2,000,000 and rounded to 16,384 steps.
# Prints the recursion's seconds and the 99.5% quantile.
cells <- 16384
width <- 2e6 / cells
above <- actuar::ppareto(width * (seq_len(cells) - 0.5), shape = 2.5, scale = 3e5, lower.tail = FALSE)
claim <- c(1, above) - c(above, 0)

began <- Sys.time()
year <- actuar::aggregateDist(method = "recursive", model.freq = "poisson", lambda = 20, model.sev = claim, x.scale = width, tol = 1e-9, maxit = 1e7)
took <- as.numeric(Sys.time() - began, units = "secs")
cat(format(took, digits = 6), format(unname(actuar::VaR(year, 0.995)), digits = 15))
