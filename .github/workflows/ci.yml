name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install LaTeX, so that the written LaTeX is compiled
        run: sudo apt-get update && sudo apt-get install -y texlive-latex-base
      - run: make test lint bounds docs wheel
      - if: matrix.python == '3.11'
        run: make compatibility
