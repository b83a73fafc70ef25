"""The four depth-first searches, each a kernel with the stack that it works on."""
