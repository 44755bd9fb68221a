-- The mean steps of Macaulay2's certified tracker from three starts, on four random quadrics.
-- Usage: M2 --script starts.m2. Each line has a start, the mean, and half of its 95% interval.
needsPackage "NumericalAlgebraicGeometry"
setRandomSeed 1
goals = apply(200, k -> randomSd {2, 2, 2, 2})
starts = {"good" => goodInitialPair, "total" => totalDegreeStartSystem, "bp" => randomInitialPair}
for entry in starts do (
  steps := for goal in goals list (
    (start, roots0) := (last entry) goal;
    reached := first track(start, goal, {first roots0}, Predictor => Certified, Normalize => true,
      Software => M2engine, tStepMin => 1e-14);
    if status reached =!= Regular then error "a path failed";
    reached.cache#NumberOfSteps);
  mean := 1.0 * sum steps / #steps;
  deviation := sqrt(sum(steps, k -> (k - mean)^2) / (#steps - 1));
  print demark(" ", toString \ {first entry, round mean, round(1.96 * deviation / sqrt(#steps))}))
