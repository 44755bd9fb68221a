-- Times Macaulay2's certified tracker on random systems of degrees 2,2,2.
-- Usage: M2 --script certified.m2 PATHS. Prints the paths, their steps, and the seconds in track.
needsPackage "NumericalAlgebraicGeometry"
setRandomSeed 1
paths = value last scriptCommandLine
steps = 0
seconds = 0
for k from 1 to paths do (
  goal := randomSd {2, 2, 2};
  (start, roots0) := randomInitialPair goal;
  timed := elapsedTiming track(start, goal, roots0, Predictor => Certified, Normalize => true,
    Software => M2engine, tStepMin => 1e-14);
  reached := first last timed;
  if status reached =!= Regular then error "a path failed";
  seconds = seconds + first timed;
  steps = steps + reached.cache#NumberOfSteps)
print demark(" ", toString \ {paths, steps, seconds})
