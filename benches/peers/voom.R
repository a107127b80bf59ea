# Prints the seconds that limma-voom takes from a file of counts to a list, without loading R.
suppressMessages(library(edgeR))
start <- Sys.time()
counts <- DGEList(utils::read.csv(commandArgs(TRUE)[1], row.names = 1))
design <- cbind(1, rep(0:1, each = ncol(counts) / 2))
counts <- calcNormFactors(counts[filterByExpr(counts, design), , keep.lib.sizes = FALSE])
found <- topTable(eBayes(lmFit(voom(counts, design), design)), 2, Inf)
utils::write.csv(found, commandArgs(TRUE)[2])
cat(as.double(Sys.time() - start, units = "secs"))
