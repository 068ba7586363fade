function check_function()
% The MATLAB function on plane waves whose directions are known.

f = linspace(28e9, 30e9, 32);
turns = 2 * pi * (0:31)' / 32;
ring = 0.02 * [cos(turns), sin(turns), 0 * turns];
[x, y] = ndgrid(0:1, 0:2);
panel = 0.005 * [x(:), y(:), 0 * x(:)];
randn('state', 1);
wave = @(az, r) exp(2i * pi * (r - mean(r)) * [cosd(az) * cosd(20); sind(az) * cosd(20); sind(20)] * f / 299792458);
delayed = (29e9 ./ f) .* exp(-2i * pi * f * 5e-9);
noisy = @(H) H + sqrt(0.005) * complex(randn(size(H)), randn(size(H)));
sounding = @(az) noisy(wave(az, ring) .* delayed);

r = nearpath(single(sounding(40)), f, ring, 'maxPaths', 3, 'azimuth', [0 90], 'distance', [1 Inf], ...
             'withResidual', true, 'out', 'Zoë 1.csv', 'out', 'a.json');
assert([r.azimuthDeg, r.delayNs, r.distanceM], [40, 5, Inf], 0.2);
assert(mean(abs(r.residual(:)) .^ 2), 0.01, 0.001);
assert(isfile('Zoë 1.csv') && isfile('a.json') && any(strfind(r.table, '1 path')) && iscellstr(r.notes));

% Many soundings, with arguments that are shared and ones that are not. The third is wrong.
link = noisy(permute(wave(30, ring) .* delayed, [1 3 2]) .* permute(wave(-70, panel), [3 1 2]));
pattern = struct('pattern', complex(2 * ones(1, 36)), 'azimuthDeg', -180:10:170);
Y = sounding(-120);
save('run 2.mat', 'Y', '-v7');
r = nearpath({sounding(10), link, Y(1:5, :), 'run 2.mat'}, f, ring, 'txPositions', {[], panel, [], []}, ...
             'pattern', {pattern, [], [], []}, 'facing', {0, [], [], []}, 'freqAxis', 'last');
[message, identifier] = lastwarn;
assert(identifier, 'nearpath:input');
assert(message, ['Sounding 3: ' r(3).error]);
assert(size(r), [1 4]);
assert(cellfun(@isempty, {r.error}), [true true false true]);
assert([r.azimuthDeg, r.txAzimuthDeg], [10 30 -120 -70], 0.5);
assert(abs(r(1).gain), 0.5, 0.02);

refused('nearpath:input', 'f has 10 points', Y, f(1:10), ring);
refused('nearpath:input', 'pairs of a name', Y, f, ring, 'maxPaths');
refused('nearpath:input', 'cannot be a logical', Y, f, ring, 'drop', turns > 1);
refused('nearpath:input', 'cell array of soundings', Y, f, ring, 'slant', {'V', 'H'});
refused('nearpath:input', 'there are 2 soundings', {Y, Y}, {f}, ring);
refused('nearpath:input', 'a name for each', {Y, Y}, f, ring, 'out', 'a.csv');
setenv('NEARPATH', '/absent/nearpath');
refused('nearpath:failed', 'cannot be started', Y, f, ring);
end

function refused(identifier, words, varargin)
try
  nearpath(varargin{:});
catch failure
  assert(failure.identifier, identifier);
  assert(any(strfind(failure.message, words)), failure.message);
  return
end
error('It was not refused: %s', words);
end
