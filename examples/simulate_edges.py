"""Prints the table that ``front-explorer measure example:edges`` reads."""

from explorer import Model, simulate

TREATMENTS = {"none": 0, "mild": 1.5, "strong": 4}  # A, with m0 = 0.1, r0 = 0.02 and N = 2000.
SETTLED, HOURS, EVERY = 1000, 1000, 40

print("Simulated and not measured: patches 1 mm apart and a generation an hour")
print("crowding,replicate,time (hours),position (mm)")
for group, (name, A) in enumerate(TREATMENTS.items()):
    for replicate in range(1, 9):
        model, seed = Model(A=A, m0=0.1, r0=0.02, N=2000), 10 * group + replicate
        position = simulate(model, generations=SETTLED + HOURS, seed=seed).series["position"]
        for hour in range(0, HOURS + 1, EVERY):
            print(f"{name},{replicate},{hour},{position[SETTLED + hour] - position[SETTLED]:.1f}")
