"""Random MATLAB scripts that make and edit a matrix A. Their numbers are exact as doubles."""


def scalar(rng, depth=2):
    if depth == 0 or rng.random() < 0.5:
        return rng.choice(["0", "1", "2", "3", "7", "0.5", ".25", "2.", "1e1", "k", "n"])
    left, right = scalar(rng, depth - 1), scalar(rng, depth - 1)
    forms = [
        "{}+{}",
        "{} + {}",
        "{}-{}",
        "{} - {}",
        "{}- {}",
        "{}*{}",
        "{} * {}",
        "({}-{})",
        "-{}^2*{}",
        "{}/4-{}",
        "max({}, {})",
        "min({},-{})",
        "2^-1*{}+{}",
        "mod({}, 3)*{}",
        "round({}/2)-{}",
        "({}>{})*2",
        "abs({} -{})",
    ]
    return rng.choice(forms).format(left, right)


def entry(rng):
    return rng.choice(["-Inf", "e", "-inf", scalar(rng), scalar(rng), "-" + scalar(rng, 0), "+" + scalar(rng, 0)])


def literal(rng, height, width, make_entry=entry):
    def row():
        text = make_entry(rng)
        for _ in range(width - 1):
            text += rng.choice([" ", ", ", ",", "\t", " , ", " ... on\n "]) + make_entry(rng)
        return text

    text = row()
    for _ in range(height - 1):
        text += rng.choice([";", "; ", "\n", ";\n", ",\n", " % it's [1]\n", " ;\n\n", " # 0\n", "\n%0 1\n"]) + row()
    return rng.choice(["[{}]", "[ {} ]", "[\n{}\n]", "[{};]"]).format(text)


def start(rng):
    return rng.choice(
        [
            literal(rng, 3, 3),
            literal(rng, 3, 3) + rng.choice(["'", ".'", " + k"]),
            f"[{literal(rng, 2, 2)} {literal(rng, 2, 1)}; {literal(rng, 1, 3)}]",
            f"[{literal(rng, 1, 3)}' {literal(rng, 2, 3)}']",
            f"[(1:3)' {literal(rng, 3, 2)}]",
            f"repmat({literal(rng, 1, 3)}, n, 1)",
            f"reshape({literal(rng, 1, 9)}, 3, [])",
            f"diag({literal(rng, 1, 2)}, {rng.choice([1, -1])})",
            f"{literal(rng, 3, 2, scalar)} * {literal(rng, 2, 3, scalar)}",
            rng.choice(
                [
                    "zeros(n)",
                    "-Inf(3, n)",
                    "e*ones([3 3])",
                    "eye(3)*k",
                    "[1:3; 6:-2:1; 0:.5:1]",
                    "[1 2 3]' + [0 1 2]",
                ]
            ),
        ]
    )


def edit(rng):
    i, j = rng.randint(1, 3), rng.randint(1, 3)
    return rng.choice(
        [
            f"A({i},{j}) = {entry(rng)}",
            f"A({rng.randint(1, 9)}) = {entry(rng)}",
            f"A(end, {j}) = {entry(rng)}",
            f"A({i}, end+1) = {entry(rng)}",
            f"A(5, {j}) = {entry(rng)}",
            f"A({i}, 1:3) = {literal(rng, 1, 3)}",
            f"A(1:3, {j}) = {literal(rng, 1, 3)}",
            f"A([1 3], [2 end]) = {literal(rng, 2, 2)}",
            f"A([1 4; 2 9]) = {literal(rng, 1, 4)}",
            f"A(:, {j}) = {entry(rng)}",
            f"A({i}, :) = []; A(end+1, :) = {j}",
            f"A(:, {j}) = []; A = [A, A(:, 1)]",
            f"A(A == {i - 1}) = -Inf",
            f"A(A > {i} & A ~= 7) = A(A > {i} & A ~= 7) - 1",
            f"A(isinf(A)) = {j}",
            "A(logical(eye(size(A)))) = 0",
            f"A = {rng.choice(['triu(A)', 'tril(A, -1)', 'fliplr(A)', 'flipud(A)', 'A(end:-1:1, :)', 'max(A, 1)'])}",
            rng.choice(["A = A'", "A = A.' + 1", "A += 2", "A = [A; max(A)]", "A = [A min(A, [], 2)]", "k++"]),
            f"B = A; B({i}) = 99",
            f"for i = 1:n, A(i, {j}) = i * k; end",
            "for i = 1:3\n for j = 1:3\n  if i == j, continue; end\n"
            f"  if j > {j}, break; end\n  A(i,j) = i - j;\n end\nend",
            f"for c = [1 2; 3 {j}], A(c(1), c(2)) = k; end",
            f"i = 0; while i < {i} && k >= 0, i = i + 1; A(i) = -i; end",
            f"if A({i},{j}) > 1\n A(1) = 5;\nelseif A(1, :)\n A(2) = 6;\nelse\n A(3) = 7;\nend",
            f"switch {i}\n case 1\n A(1) = 8;\n case 2\n A(2) = 8;\n otherwise\n A(3) = 8;\nend",
            "[r, c] = size(A); A(r, c) = r * c + numel(A)",
            f"f = @(t) t * k; k = {i}; A(2) = f(2)",
            "%{\nA(1) = 77;\n%{\n%}\nA(2) = 77;\n%}\ns = 'A(1) = 0; % it''s'",
            "format long % A(1) = 3;\nt = A'; u = t'",
        ]
    )


def script(rng):
    statements = ["e = -Inf", f"k = {rng.randint(0, 4)}", "n = 3", "A = " + start(rng)]
    statements += [edit(rng) for _ in range(rng.randint(0, 5))]
    return "".join(statement + rng.choice([";\n", "; % A(1) = 0\n", ";\n\n"]) for statement in statements)
