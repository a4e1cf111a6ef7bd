"""A real arch from a model file: the road bridge of `arch-fenicsx example road-bridge`, to its report."""

from importlib.resources import files

from arch_fenicsx import envelope, influence, plot, read_model, save

model = read_model(files("arch_fenicsx") / "examples" / "road-bridge.toml")
design = envelope(model)
for name, result in design.results.items():
    thrust, moment = result.reactions["left"]["fx"], result.at("left")["M"]
    print(f"{name:9} thrust {thrust / 1e3:7.1f} kN, moment at the springing {moment / 1e3:8.1f} kNm")
for end, peak in design.extremes["M"].items():
    print(
        f"with traffic, M {end} {peak['value'] / 1e3:7.1f} kNm at x = {peak['x']:4.1f} m "
        f"under {peak['case']}, with N = {peak['with']['N'] / 1e3:.1f} kN"
    )

save(design, "results/road-bridge")
plot(design, "M").savefig("results/road-bridge-envelope.png")
plot(design, "traffic").savefig("results/road-bridge-traffic.png")
plot(design.results["uls-cold"], "thrust").savefig("results/road-bridge-thrust.png")
plot(influence(model, "M", "10 m")).savefig("results/road-bridge-influence.png")
print("The report is results/road-bridge/report.html")
