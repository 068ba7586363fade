// The estimator's choices that no formula gives, each with its reason. Grid spacings and the detection threshold are
// derived from the array and the band (space/metric.ts, space/setup.ts), and are not here.

// ---- Precision

/** Float32 leaves errors 120 dB and more below the sounding's energy. Both backends stop at 110 dB, so that they agree. */
export const DYNAMIC_RANGE = 1e11;
/** For the same reason the noise of a sample is taken to be no lower than this share of the mean power. */
export const LEAST_NOISE = 0.01 / DYNAMIC_RANGE;
/** A sum of float32 squares is good to this share. */
export const ENERGY_ROUNDING = 1e-7;
/** Tracks are interpolated, and give a peak's power to about this share. */
export const TRACK_ERROR = 0.003;

// ---- Grids

/** The share of its power that a path loses midway between two points of an axis, in each kind of grid. */
export const GRID_LOSS = 0.08; // `exhaustive` and `likelihood`: 30 % over four axes
export const SCAN_LOSS = 0.17; // coarse grids, from which an ascent goes on: about half over four axes
/** The least number of profile samples in 1 / bandwidth. The spline errs by 0.1 % at the first, and 0.3 % at the second. */
export const GRID_OVERSAMPLING = 2.5;
export const SCAN_OVERSAMPLING = 2;
/** An antenna's pattern changes little within so many radians, so no grid is coarser. */
export const PATTERN_SPACING = 0.15;

/** The paper's refinement windows: five points along each axis, at a coarse and then a fine spacing. */
export const PAPER_WINDOWS = [
  { loss: 0.1, directions: 2, distances: 2 },
  { loss: 0.01, directions: 2, distances: 2 },
] as const;
/** The window round a sidelobe. It spans the main lobe of so many groups of a ring, and costs about three ascents. The whole grid is searched instead if it has under so many terms, a few milliseconds' work. */
export const SIDELOBE_WINDOW = { groups: 64, loss: SCAN_LOSS, directions: 16, distances: 5, wholeGrid: 4e6 } as const;

/** The cost of the default method's scan, in additions. */
export const SCAN_BUDGET = {
  /** A few times what the fit costs, for each sample, and at least a second's work in all. */
  perSample: 200,
  least: 6e8,
  /** Below this, the rest of a round takes longer than its scan. */
  overhead: 2e7,
  /** Table entries: they must fit the smallest storage binding that WebGPU allows. */
  entries: 8e6,
} as const;

/** The search of eq. (15), at one frequency. */
export const NARROWBAND = {
  loss: 0.15,
  /** The array is halved until a search has no more terms than this, or until its groups are this small. */
  terms: 2.5e7,
  smallestGroup: 8,
  /** The best cell of each of so many sectors is kept, and at most so many of those are climbed. */
  sectors: 1024,
  ascents: 48,
} as const;

// ---- Search

/**
 * How deep the default method searches. Its scan may cost so many times the budget, and a design that takes twice as long
 * must find paths 3 dB times the exponent weaker. Pure noise yields about so many candidates in a scan of everything, and a
 * round follows so many batches of them at most. A `thorough` round goes on while most of them lead nowhere.
 */
export const DEPTHS = {
  usual: { budgets: 1, costExponent: 0.35, noiseCandidates: 8, batches: 10, isThorough: false },
  deep: { budgets: 10, costExponent: 0.1, noiseCandidates: 200, batches: 20, isThorough: true },
} as const;

/** One round of the default method's search. */
export const ROUND = {
  /** Cancellation on tracks is good to about 30 dB, so a round takes no path 25 dB below its strongest. */
  dynamicRange: 300,
  /** Tracks are fetched for so many candidates at a time, which spares round trips, but for no more rows than 8 MB hold. */
  batchSize: 24,
  trackRows: 2 ** 17,
  /** After so many peaks in a row that do not pay, the strongest and then the clearest, the rest are diffuse power too. */
  refusals: 48,
  /** A batch is chosen from so many of the strongest candidates. */
  examined: 960,
  /** A candidate must score this many times what stronger ones leak into it, since the leakage is only estimated. */
  leakageMargin: 1.5,
  /** A candidate that keeps less than this share of its score once the paths found are cancelled was one of them. */
  leastRemainder: 0.25,
  /** Midway through its ascent a candidate must stand so many deviations above what noise gives. */
  midwayDeviations: 3.5,
  /** A path gives the small groups just its own power. At this many times that, the peak is taken for a sidelobe. */
  sidelobeExcess: 1.3,
} as const;

/** Newton's method on a track. */
export const ASCENT = {
  steps: 8,
  /** The largest step, as the root of the share of power that it would lose: about the main lobe's half width. */
  trustRegion: 0.6,
  /** A level ends when a step promises less than this share. Middle levels need only stay within the next lobe. */
  firstLoss: 0.02,
  middleLoss: 0.06,
  lastLoss: 1e-3,
} as const;

/** The tangents of a direction hold for about this many radians. */
export const WIDEST_TURN = 0.3;

/** Near a flat array's plane, faults leave a path's elevation uncertain by about this many radians. */
export const NORMAL_COSINE_SLACK = 0.05;

/** Grating lobes that hold at least this share of a path's power are tried, up to so many, and up to that order. */
export const LOBES = { likeness: 0.25, most: 48, order: 12 } as const;

/** The search gives up after so many rounds in a row that added paths only to lose as many. */
export const PATIENCE = 3;
/** A floor that keeps this share of its power has not changed, as far as the search and the tests are concerned. */
export const UNCHANGED_SHARE = 0.8;
/**
 * A wave with this share of the power may be imitated by paths at its delay. Those cancel each other, and each round raises
 * their summed power by the other share. True paths do that too before they settle, so up to so many are always sought.
 * A true shadow draws no more than so many patches.
 */
export const IMITATION = { dominant: 1 / 3, excess: 0.05, paths: 24, patches: 6 } as const;

/** It finds this many times the limit, and so many more, since a round may pass over a strong path beside a stronger. */
export const OVERSHOOT = { factor: 1.25, paths: 4 } as const;

/** Sources nearer than one aperture. */
export const NEAR = {
  /** Nearer to the centroid than this share of the aperture, a source has hardly a direction. */
  leastApertures: 0.05,
  /** A source this many times nearer to an element than to the centroid would only fit what that element hears. */
  mostSpread: 8,
  /** The cells times the groups of their scan: about a third of a second to build. */
  entries: 5e5,
  /** It is made if some delay is so many times what follows it, and the usual scan's best path has under this share of it. */
  loudness: 2,
  leastShare: 0.3,
  /** Two ascents of one peak differ by less than this factor in energy. */
  advantage: 1.1,
} as const;

/** The search in a link. */
export const LINK = {
  /** A candidate's layers hold more than one wave if their second part has this share of the first, and is so far above noise. */
  secondWave: 0.15,
  aboveNoise: 2,
  /** Each part is found by so many passes of the power method. */
  passes: 6,
  /** An arrival is completed if it has this share of the threshold, since its mix may leave out most of the second end. */
  arrivalShare: 0.8,
  /** The best of so many departures is taken. Found in one pair of polarisations, it needs this share of the threshold. */
  departures: 2,
  departureShare: 0.4,
  /** The delay is searched again within so many cells of the scan. */
  delayCells: 2,
  /** The least number of rolls that are tried for each sign. A weak coupling varies with twice the roll at most. */
  rolls: 8,
  /** A kind is ruled out at so many noise powers, odds of 1000 to 1. A change asks so many more, lest it go to and fro. */
  decidedKind: 7,
  otherKind: 3,
} as const;

/** The search in a sounding with times. */
export const DOPPLER = {
  /** A shift is searched first where it has this share of its neighbours' power, which ties where the ports are seen only once. */
  peak: 0.95,
  /** And where no other shift is so many times as loud. The first sidelobe of even snapshots is 13 dB down. */
  sidelobes: 10,
  /** A search round one shift takes so many steps of the grid each way, which covers that sidelobe. */
  nearSteps: 4,
  /** Times tell a shift from a direction if this share of their variance is no steady growth across the array. Jacobians are no more exact. */
  leastShare: 1e-3,
  /** The grid has at most so many shifts, or so many for each row. Times that fill their duration need about two. */
  shifts: 4096,
  shiftsPerRow: 4,
  /** An alias that lies so many beamwidths off its path is a wrong angle. */
  aliasBeams: 0.1,
  /** Motion that the model lacks may turn a phase by so many cycles, as the far field's limit allows a wavefront. */
  mostCycles: 1 / 16,
  /** The parts into which such motion splits a path lie within so many resolution cells of each other. */
  splitCells: 2,
} as const;

/**
 * A path is taken to have bounced once if its curvature is what that implies, within so many deviations and that share
 * for the array's errors, and if this tolerance is under the widest share. It may then lose that share of its energy.
 */
export const SINGLE_BOUNCE = { deviations: 4, slack: 0.03, widest: 0.5, loss: 0.01 } as const;

// ---- Fit

/** Levels of the coupling of two paths, which is about the overlap of their steering vectors. */
export const COUPLING = {
  /** Weaker couplings are left out of the normal equations. They slow convergence by that factor, and bias nothing. */
  negligible: 0.01,
  /** A path is measured and refitted when a neighbour changes. Others change by under 0.25 % of that in energy. */
  neighbour: 0.05,
  /** Such paths share a main lobe, and can partly stand in for each other. */
  tight: 0.3,
} as const;
/** When the backend forms the fit's inner products. Their work is the number of pairs of paths times the rows. */
export const BACKEND_PRODUCTS = {
  /** The least work in the whole fit, counting each pair twice, that repays a shader's compilation. */
  compiled: 2 ** 20,
  /** The least work in one call. The host does less sooner than a round trip. */
  atOnce: 2 ** 14,
} as const;
/** A local refit or test takes in so many neighbours. Its cost grows with the cube. */
export const MOST_NEIGHBOURS = 10;

/** No step changes a steering vector by more than this share of its norm along one parameter. */
export const TRUST_REGION = 0.5;
/** A step that corrects another is damped by at least this, so that it goes down the valley's side and not along it. */
export const CORRECTION_DAMPING = 1e-3;
/** A Jacobian serves until its steering vector has changed by this share. Like a coupling left out, it biases nothing. */
export const STALE_JACOBIAN = 0.03;
/** The same for `Jacobian.driftTo`. It adds the largest column of each row, which is about three times any one column. */
export const STALE_DRIFT = 3 * STALE_JACOBIAN;

/** A finite difference turns the outermost port by so many radians. A smaller one would feel the edge of a flat array's rim. */
export const DIFFERENCE_PHASE = 1e-3;

/** Between rounds, what is left of each path is 40 dB below what is unexplained, and so below the next round's reach. */
export const ROUGH = { shareOfUnexplained: 1e-4, steps: 6 } as const;
/** At the end, no step gains a twentieth of one sample's noise: a third of a deviation. */
export const FINE = { shareOfNoise: 1 / 20, steps: 20 } as const;

/** Bounds on the work for many paths, each of which costs a pass over the samples in every step. */
export const CROWD = {
  /** Up to so many paths are all refitted after a change; of more, only the neighbours. */
  refitted: 48,
  /** One step moves at most so many paths, with so many coupled pairs. */
  paths: 100,
  pairs: 300,
} as const;

// ---- The number of paths

/** So many paths may be on trial at once. More resolve denser clusters, and cost time wherever there is diffuse power. */
export const ON_TRIAL = 12;

/** A move must lower the cost by so many nats, odds of 20 to 1. Finding the same paths again can gain one or two. */
export const LEAST_GAIN = 3;

/** A candidate that shares this much of its power with a path that was dropped is that path again. */
export const SAME_PLACE = 0.7;
/** A path that leaves this share of its energy along its own delays is far from its wave: on a sidelobe, or with phases that wrap round. */
export const ASTRAY_SHARE = 0.1;
/** Below this share of a path's energy, what it adds cannot be read from the Fisher information, and is tried out. */
export const DOUBTFUL_SHARE = 0.02;
export const TANGLE = {
  /** A tangle is so many neighbours or more, each adding under this share of its energy, as most false paths do and few true ones. */
  paths: 3,
  share: 0.6,
  /** Its rim is the paths that are coupled to it by this much. */
  rim: 0.2,
  /** Paths may sum to one wave if no more than this share of their beats with each other varies over the array. */
  beat: 0.1,
  /** Each path that is tried in a group's place gets so many steps before the next is sought. */
  steps: 4,
  /** In a small sounding a group is found afresh from so many peaks of its sum. Two waves on a cross make four. */
  starts: 4,
  /** A crowd's tangles are tried once a round adds under this share of its paths, and a factor again once its patches grow by more. */
  growth: 0.1,
} as const;

/**
 * The fit's `work` that merges which fail may take in one run: at least the first figure, and otherwise as much as passes over the
 * second number of samples. However few the samples are, measuring a path costs as much as so many more.
 */
export const WASTE = { least: 500, samples: 2e7, overhead: 2000 } as const;

/** A path is being cancelled if the fit holds less than this share of its energy along it. */
export const CANCELLED_SHARE = 0.6;
/** Each trial or refit costs passes over the samples, so each kind is made so many times in a row at most. */
export const MOST_TRIES = 6;
/** A revision may uncover more paths, so the search then starts again, up to so many times. */
export const MOST_REVISIONS = 5;

export const SPECTRUM = {
  /** A smooth spectrum has so many complex terms at most, which hold a wall that rings for 60 resolution cells. */
  terms: 96,
  /** No power law is steeper. Scatterers give exponents from -1 to 2, and a wrong amplitude law or antenna adds 1 or 2. */
  exponent: 4,
  /** The noise along a spectrum is read in so many other beams. Each costs a pass over the samples. */
  references: 3,
} as const;

// ---- Noise

/**
 * The power along a path is read over so many delay cells each way, and again over the nearest, for a tail that falls
 * fast. A reading counts as above white noise at that many nats: odds of 1000 to 1.
 */
export const LOCAL_POWER = { cells: 8, nearCells: 3, price: 7 } as const;

export const CLUTTER = {
  /** It ends where it is less than so many times the sidelobes, and spans so many cells at most. */
  edge: 4,
  cells: 24,
  /** Pulses so many cells apart make up one at any delay between them. */
  spacing: 2 / 3,
  /** Together they can stand in for most of a path that lies within so many cells of them. */
  reach: 2,
  /** They are nearly dependent, so float32 needs at least this weight of their prior. */
  leastPrior: 1e-9,
} as const;

export const OUTLIER = {
  /** A frequency or a row is bad at so many deviations above all, if it also has so many times its neighbours' power. */
  deviations: 6,
  ratio: 2,
  /** Its neighbours are so many on either side, or one in so many of all if that is more. */
  neighbours: 8,
  /** A single sample is bad if noise gives as much once in so many soundings. */
  soundings: 1000,
  /** An element is dead if it hears only noise, or so many times less than its neighbours. */
  dead: 100,
} as const;

// ---- Self-calibration

export const CALIBRATION = {
  /** A fault is proposed at this logarithm of its Bayes factor. Some hundred are tested, and clutter is not Gaussian. */
  evidence: 15,
  /** Less will do for the response's window round zero delay: it is one test, and few sounders are flat. */
  centralEvidence: 6,
  /** It stays in the fit down to this: odds of 20 to 1. */
  keptEvidence: 3,
  /** A fault that the data no longer support is faded out, since dropping it at once would upset the paths. Each step multiplies its prior variance by this. */
  narrowing: 0.1,
  /** The tests are made once the residual along one of so many strong paths is so many times what lies beside it. */
  quickPaths: 3,
  quickExcess: 3,
  /** So many of the strongest paths are asked about faults across the array, and so many beams about the response. */
  witnesses: 10,
  beams: 5,
  /** The last orders of the blocks of a drift, and of a pattern. Faults fall with the order, so each has its own prior. */
  orders: [4, 8, 16, 32],
  harmonics: [4, 8],
  /** Blocks of a drift with up to so many unknowns are opened on trial, with a prior of so many radians or nepers each. */
  slowUnknowns: 8,
  trialDeviation: 0.05,
  /** When they are opened afresh, they get so many steps before their priors are learnt. */
  trialSteps: 4,
  /** The prior deviation of the array's scale: 1.5 mm in half a metre, as a tape measure gives. */
  scale: 0.003,
  /** The narrow prior that draws it back until a path reaches a flat array's rim, which then holds it. */
  leastScale: 0.0003,
  /** A scale that turns the outermost element's phase by less than so many radians is taken for none. */
  leastScalePhase: 0.01,
  /** A fault of fewer radians or nepers than this stays in the result, but is not put into words. */
  leastFinding: 0.004,
  /** The response is tested in windows of so many resolution cells. Beyond so many taps it is free at each frequency. */
  windowCells: 8,
  taps: 160,
  /** A path that shares this much of a stronger one's beam, or of its delays, may be what a fault makes of that. */
  satelliteShare: 0.25,
  /** Rough steps end when one gains less than so many times the disturbance. The next would gain too little for a path. */
  leastGain: 400,
  /** Where they converge slowly, about so many more steps would gain as much each. */
  slowTurns: 10,
} as const;

export const VISIBILITY = {
  /** A path's amplitude and phase are compared over so many parts of the array. */
  groups: 16,
  /** The amplitude must vary this many times as much. A neighbour changes both alike; chance gives this once in 1000. */
  contrast: 5,
  /** A variation of this share of the energy, about 1.5 dB rms, is taken for a shadow before faults are tried. */
  deep: 0.03,
  /** The search takes a path as partly hidden if that accounts for this share of what the groups hear. */
  coherence: 0.9,
  /** And for this share of all that its track holds. */
  trackShare: 0.5,
  /** On a part of the array, the parameters can nearly stand in for each other, so each may step so much farther. */
  trust: 8,
  /** The widths of smoothing that are tried, in passes. The last reaches some 20 elements along a line. */
  passes: [1, 4, 16, 64],
  /** The half width of their confidence intervals. Narrower ones take noise for an edge, and wider ones blur it. */
  deviations: 2.5,
} as const;

export const SHADE = {
  /** Across its boundary the light is a polynomial of this degree: a parabola makes a pillar, and a cubic uneven sides. */
  degree: 3,
  /** It starts from the best of so many directions of that boundary, and of these slopes in the array's rms width. The fit does the rest. */
  angles: 8,
  slopes: [1, 2, 4, 8],
} as const;

// ---- Diagnosis

export const SUSPECT = {
  /** A sounder's echoes and sidelobes are at least 10 dB down, and 25 dB once they come so many resolution cells late. */
  near: 10,
  late: 300,
  lateCells: 16,
  /** Paths that cancel each other by this factor lie within a third of a resolution cell, where any error imitates them. */
  cancelled: 30,
  /** A path that adds so many times less than its neighbour holds changes that one by 3 % rms, as a pattern at the other end can. */
  slight: 1000,
} as const;

export const MISFIT = {
  /** A fit that explains less than the first share is poor, and one below the second is worth a trial of the causes. */
  poor: 0.4,
  doubtful: 0.7,
  /**
   * Another description of the sounding is named if it fits so many times better, where the fit is surely poor. Chance can
   * give as much, so otherwise it needs the second factor, which also ends the search.
   */
  named: 1.3,
  decisive: 2,
  /** Faults that turn the phase by more than so many radians rms would have left under a quarter of a path's power. */
  correction: 1.2,
} as const;

/** Parts of a sounding that share no clock. */
export const OFFSETS = {
  /** The first path climbs from so many of the search's peaks, since unknown phases put each at a chance place. */
  starts: 4,
  /** A new path comes in by itself if, on the mean, it has more than this share of the say in its parts' phases. */
  pull: 0.15,
  /** A wave in a scan is placed by power on so many points, within each of these turns in radians. */
  points: 41,
  reaches: [0.5, 0.05, 0.005],
  /** Snapshots are matched again with so many of the strongest paths. */
  retimingPaths: 8,
  /** A joint step's trust region, in usual ones. Offsets take up the phase that limits those, so it starts wider. */
  firstWidth: 3,
  leastWidth: 0.03,
  /** A joint fit may take so many times the steps of another, since it also has to find that width. */
  steps: 3,
  /** The data rule out that the strongest path is still if that costs so many nats: three deviations. */
  stillNats: 4.5,
  /** Beyond these deviations, in radians, a linear bound says nothing of a direction or a phase. */
  lostDirection: 0.2,
  lostPhase: 1,
  /** Snapshots are correlated at so many delays in a cell, and in so many passes, each with so many steps to the peak. */
  oversampling: 8,
  passes: 3,
  /** Snapshots are aligned to the paths and fitted again if that changes the gain by this share of its deviation. */
  worthAligning: 0.5,
  /** A snapshot's energy must be so many noise powers above the log of its delays, or noise takes one alignment in ten. */
  alignedNats: 8,
  /** Snapshots have changed if their mean lacks this share of the signal, and so many deviations of the noise's estimate. */
  change: { share: 0.01, deviations: 8 },
} as const;

/** The signs of parts that share no clock, where the user has named none. */
export const UNSYNCED_SIGNS = {
  /** So many of the strongest paths are asked, if their rows hold this many times the noise along them. */
  witnesses: 8,
  loudness: 3,
  /** They leave this share of their power unexplained. */
  misfit: 0.1,
  /** In an array, the jumps cost this share. Random phases cost 0.6, and self-calibration mends much smaller ones. */
  jump: 0.2,
  /** Free phases leave no more than this share of that. They leave 0.35 of diffuse power's, and half of another wave's. */
  share: 0.2,
  chance: 1e-3,
  /** The same share for one path of a scan, and how often a cluster of waves passes that test. */
  scan: { share: 0.03, chance: 0.09 },
  /** So many snapshots, at least and at most, are matched with the one before. */
  pairs: [5, 32],
  /** Their products are this share of their energy, and vary in size by no more than the next share, as do their intervals. */
  alike: 0.4,
  steady: 0.2,
  /** The mean of the products' phasors has a square below this. It is 1 for steady motion. */
  erratic: 0.5,
} as const;
