"""The table that the benchmarks print."""

missed = []


def head():
    print("| Measure | Result | Target | From |\n|---|---|---|---|")


def row(measure, result, target, met, figures):
    if not met:
        missed.append(measure)
    print(f"| {measure} | {result} | {target}{'' if met else ' MISSED'} | {figures} |", flush=True)


def ratio(measure, ours, theirs, most, unit):
    figures = f"{ours:.4g} / {theirs:.4g} {unit}"
    row(measure, f"{ours / theirs:.2f} ×", f"at most {most:g} ×", ours <= most * theirs, figures)
