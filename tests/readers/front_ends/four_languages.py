"""Random scripts in Julia, R, GAP and Mathematica, each with the matrix A that it ends with."""

import numpy as np


def listed(rows, opening, closing):
    return opening + ", ".join(opening + ", ".join(row) + closing for row in rows) + closing


def joined(rows, within, between):
    return between.join(within.join(row) for row in rows)


def julia_literals(rows, columns):
    return [
        f"[{joined(rows, ' ', '; ')}]",
        "[\n" + joined(rows, " #= a #= b =# =# ", " # ]\n") + "\n]",
        "[" + " ".join(f"[{', '.join(column)}]" for column in columns) + "]",
        f"[{joined(columns, '; ', ';; ')}]",
        f"reshape([{joined(columns, ', ', ', ')}], {len(rows)}, :)",
        f"permutedims([{joined(columns, ' ', '; ')}])",
    ]


def r_literals(rows, columns):
    return [
        f"matrix(c({joined(columns, ', ', ', ')}), {len(rows)})",
        f"matrix(c({joined(rows, ', ', ', # )' + chr(10))}), ncol = {len(columns)}, byrow = TRUE)",
        f"matrix(nr = {len(rows)}, c({joined(rows, ', ', ', ')}), {len(columns)}, T)",
        f"rbind(c({joined(rows, ', ', '), c(')}))",
        f"cbind(first = c({joined(columns, ', ', '), c(')}))",
        f"t(rbind(c({joined(columns, ', ', '), c(')})))",
    ]


STYLES = {
    "julia": {
        "infinity": "Inf",
        "literals": julia_literals,
        "start": "A = 1.0 * {}",
        "entry": ["A[{i}, {j}] = {v}", "C = A; C[{i}, {j}] = {v}", "f!(M) = M[{i}, {j}] = {v}; f!(A)"],
        "row": ["A[{i}, :] .= {v}", "for k in 1:size(A, 2)\n A[{i}, k] = {v}\nend"],
        "shift": ["A .+= {v}", "A = A .+ {v}", "A = [A[i, j] + {v} for i in 1:size(A, 1), j in axes(A, 2)]"],
        "mask": ["A[A .== 0] .= -Inf", "replace!(A, 0 => -Inf)", "A = ifelse.(A .== 0, -Inf, A)"],
        "nothing": ["C = copy(A); C[1, 1] = 9", "#= A[1, 1] = 9 =#", "C = A[:, :]; C .= 1", "for A in 1:2 end"],
    },
    "r": {
        "infinity": "Inf",
        "literals": r_literals,
        "start": "{} -> A",
        "entry": ["A[{i}, {j}] <- {v}", "if (FALSE) A[1] <- 9 else A[[{i}, {j}]] = {v}"],
        "row": ["A[{i}, ] <- rep({v}, ncol(A))", "for (k in 1:ncol(A)) {{\n A[{i}, k] <- {v}\n}}"],
        "shift": ["A <- A +\n {v}", "f <- function(M) M + {v}; A <- f(A)", "g <- function() A <<- A + {v}; g()"],
        "mask": ["A[A == 0] <- -Inf", "A <- ifelse(A == 0, -Inf, A)"],
        "nothing": ["C <- A; C[1, 1] <- 9", "h <- function(M) M[1] <- 9; h(A)", "c <- 3; t <- 4", "A <- t(t(A))"],
    },
    "gap": {
        "infinity": "infinity",
        "literals": lambda rows, columns: [
            listed(rows, "[ # ]\n", "]"),
            f"TransposedMatMutable({listed(columns, '[', ']')})",
        ],
        "start": "A := {};;",
        "entry": ["A[{i}][{j}] := {v};;", "C := ShallowCopy(A);; C[{i}, {j}] := {v};;"],
        "row": ["for k in [1..Length(A[1])] do A[{i}][k] := {v}; od;", "A[{i}] := List(A[1], k -> {v});;"],
        "shift": ["A := A + {v};;", "f := function() A := A + {v}; end;; f();"],
        "mask": ["for r in A do for k in [1..Length(r)] do if r[k] = 0 then r[k] := -infinity; fi; od; od;"],
        "nothing": ["C := StructuralCopy(A);; C[1][1] := 9;;", "g := function() local A; A := 1; end;; g();"],
    },
    "mathematica": {
        "infinity": r"\[Infinity]",
        "literals": lambda rows, columns: [
            listed(rows, "{(* a (* b *) } *)\n", "}"),
            f"Transpose[{listed(columns, '{', '}')}] // MatrixForm",
            f"Partition[{{{joined(rows, ', ', ', ')}}}, {len(columns)}]",
        ],
        "start": "A = {};",
        "entry": ["A[[{i}, {j}]] = {v};", "f[k_] := (A[[{i}]][[k]] = {v};); f[{j}]"],
        "row": ["A[[{i}, All]] = {v};", "Do[A[[{i}, k]] = {v}, {{k, Length[A[[1]]]}}]"],
        "shift": ["A += {v};", "A = A + 1 ({v})", "A = Map[# + {v} &, A];"],
        "mask": ["A = A /. 0 -> -Infinity;", "A = A /. {{0 -> -∞}}"],
        "nothing": ["Q = A; Q[[1, 1]] = 9;", "Module[{{A = 1}}, A = 2];", "A // MatrixForm"],
    },
}


def script(language, rng):
    style = STYLES[language]
    height, width = rng.randint(2, 4), rng.randint(2, 4)
    matrix = np.array([[rng.choice([-np.inf, -3, 0, 0, 1, 7]) for _ in range(width)] for _ in range(height)], float)
    rows = [[f"{entry:g}".replace("inf", style["infinity"]) for entry in row] for row in matrix]
    lines = [style["start"].format(rng.choice(style["literals"](rows, list(zip(*rows, strict=True)))))]
    for kind in rng.sample(["entry", "row", "shift", "mask", "nothing"], rng.randint(0, 5)):
        i, j, v = rng.randint(1, height), rng.randint(1, width), rng.randint(-5, 5)
        lines.append(rng.choice(style[kind]).format(i=i, j=j, v=v))
        if kind == "entry":
            matrix[i - 1, j - 1] = v
        elif kind == "row":
            matrix[i - 1] = v
        elif kind == "shift":
            matrix += v
        elif kind == "mask":
            matrix[matrix == 0] = -np.inf
    return "\n".join(lines) + "\n", matrix
