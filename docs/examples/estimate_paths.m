% Saves a sounding, has nearpath find its paths, and reads them back. For MATLAB or Octave, with nearpath on the PATH.

% Put your own measurement here. This one is a source 2 m from a circular array, at 30 degrees.
f = linspace(28e9, 30e9, 101);                               % Hz
turns = 2 * pi * (0:143)' / 144;
positions = 0.1 * [cos(turns), sin(turns), 0 * turns];       % metres, one row for each element
d = sqrt(sum((2 * [cosd(30), sind(30), 0] - positions) .^ 2, 2));
Y = (29e9 ./ f) .* (2 ./ d) .* exp(-2i * pi * f .* d / 299792458);
Y = Y + 0.05 * complex(randn(size(Y)), randn(size(Y)));      % elements x frequencies

sounding = [tempname '.mat'];
output = [tempname '.mat'];
save(sounding, 'Y', 'f', 'positions', '-v7');
flags = '--data Y --freq f --freq-axis 2 --array positions --position-unit m --with-residual';
status = system(sprintf('nearpath estimate "%s" %s --out "%s"', sounding, flags, output));
delete(sounding);
assert(status == 0, 'nearpath failed; its message is above.');
result = load(output);
delete(output);

fprintf('azimuth %.1f deg, distance %.2f m, delay %.2f ns, power %.1f dB\n', ...
        [result.azimuthDeg, result.distanceM, result.delayNs, result.powerDb]');
fprintf('residual power %.4f\n', mean(abs(result.residual(:)) .^ 2));
details = jsondecode(result.nearpathResult);
fprintf('method %s\n', details.settings.method);
