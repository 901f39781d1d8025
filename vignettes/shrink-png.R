# A plot needs few colours, but smoothing its edges makes hundreds, and png() then writes three
# bytes a pixel. Half a byte looks the same, and keeps the installed package within CRAN's 5 MB.

# Rewrites a PNG with a palette of 16 colours. One that read_png() cannot read stays as it is.
shrink_png <- function(file) {
  pixels <- read_png(file)
  if (is.null(pixels)) {
    return(invisible())
  }
  colours <- unique(c(pixels))
  which_colour <- match(pixels, colours)
  rgb <- rbind(colours %/% 65536, colours %/% 256, colours) %% 256
  palette <- choose_palette(rgb, tabulate(which_colour))
  index <- matrix(palette$nearest[which_colour] - 1, nrow(pixels))
  if (nrow(index) %% 2 == 1) index <- rbind(index, 0)
  lines <- rbind(filter = 0, 16 * index[c(TRUE, FALSE), ] + index[c(FALSE, TRUE), ])
  writeBin(c(
    readBin(file, "raw", 8),
    png_chunk("IHDR", c(big_endian(dim(pixels)), as.raw(c(bits = 4, type = 3, 0, 0, 0)))),
    png_chunk("PLTE", as.raw(palette$rgb)),
    png_chunk("IDAT", memCompress(as.raw(lines), "gzip")),
    png_chunk("IEND", raw())
  ), file)
}

# Each entry is the colour that is worst served so far, so large areas keep theirs exactly.
choose_palette <- function(rgb, count) {
  chosen <- nearest <- integer()
  error <- rep(3 * 256^2, length(count))
  for (entry in 1:16) {
    chosen[entry] <- which.max(count * error)
    distance <- colSums((rgb - rgb[, chosen[entry]])^2)
    nearest[distance < error] <- entry
    error <- pmin(error, distance)
  }
  list(rgb = rgb[, chosen], nearest = nearest)
}

# Colours as 0xRRGGBB, a column for each line of the image. Alpha is dropped, as plots are opaque.
read_png <- function(file) {
  chunks <- read_chunks(readBin(file, "raw", file.size(file)))
  header <- as.integer(chunks$IHDR[9:13])
  channels <- c("2" = 3, "3" = 1, "6" = 4)[as.character(header[2])]
  if (header[1] != 8 || is.na(channels) || header[5] != 0) {
    return(NULL)
  }
  size <- readBin(chunks$IHDR, "integer", 2, endian = "big")
  lines <- matrix(as.integer(memDecompress(chunks$IDAT, "gzip")), ncol = size[2])
  values <- matrix(unfilter(lines[-1, ], lines[1, ], channels), channels)
  rgb <- if (channels == 1) matrix(as.integer(chunks$PLTE), 3)[, values + 1] else values[1:3, ]
  matrix(c(65536, 256, 1) %*% rgb, size[1])
}

read_chunks <- function(bytes) {
  chunks <- list()
  at <- 8
  while (at < length(bytes)) {
    size <- readBin(bytes[at + 1:4], "integer", endian = "big")
    name <- rawToChar(bytes[at + 5:8])
    chunks[[name]] <- c(chunks[[name]], bytes[at + 8 + seq_len(size)])
    at <- at + size + 12
  }
  chunks
}

# PNG stores each byte less a guess made from the pixels to the left and above, so a whole diagonal
# can be restored at once.
unfilter <- function(bytes, filters, channels) {
  image <- matrix(0L, nrow(bytes) + channels, ncol(bytes) + 1)
  image[-seq_len(channels), -1] <- bytes
  diagonal <- (row(bytes) - 1L) %/% as.integer(channels) + col(bytes)
  for (at in split(which(row(image) > channels & col(image) > 1), diagonal)) {
    left <- image[at - channels]
    above <- image[at - nrow(image)]
    corner <- image[at - nrow(image) - channels]
    near <- cbind(left, above, corner)
    paeth <- near[cbind(seq_along(at), max.col(-abs(left + above - corner - near), "first"))]
    guesses <- cbind(0L, left, above, (left + above) %/% 2L, paeth)
    filter <- filters[(at - 1) %/% nrow(image)]
    image[at] <- (image[at] + guesses[cbind(seq_along(at), filter + 1)]) %% 256L
  }
  image[-seq_len(channels), -1]
}

png_chunk <- function(name, data) {
  body <- c(charToRaw(name), data)
  c(big_endian(length(data)), body, crc32(body))
}

big_endian <- function(x) writeBin(x, raw(), endian = "big")

# Base R computes this checksum only for the last eight bytes of a gzip file.
crc32 <- function(bytes) {
  file <- tempfile()
  on.exit(unlink(file))
  connection <- gzfile(file, "wb")
  writeBin(bytes, connection)
  close(connection)
  rev(readBin(file, "raw", file.size(file)))[5:8]
}
