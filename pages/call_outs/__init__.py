"""Call-outs: the nurse's pages in `own`, and the head's in `ward`."""
