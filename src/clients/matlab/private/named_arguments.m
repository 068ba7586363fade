function [names, values] = named_arguments(Y, others)
% Gives every argument a name. A cell array among the values has one entry for each sounding.

placed = {'f', 'positions'};
% Both may be left out. An option's name is a plain word, unlike '28GHz:30GHz'.
count = 0;
while count < min(2, numel(others)) && ~is_name(others{count + 1})
  count = count + 1;
end
pairs = others(count + 1:end);
if mod(numel(pairs), 2) == 1 || ~all(cellfun(@is_name, pairs(1:2:end)))
  error('nearpath:input', 'After Y, f and positions, give pairs of a name and a value, as in ''maxPaths'', 3.');
end
names = [{'Y'}, placed(1:count), cellfun(@char, pairs(1:2:end), 'UniformOutput', false)];
values = [{Y}, others(1:count), pairs(2:2:end)];

for k = 1:numel(names)
  is_each = iscell(values{k});
  if is_each && ~iscell(Y)
    error('nearpath:input', ['%s is a cell array, which is for a cell array of soundings. ' ...
                             'For several values, write them as ''V,H'', or repeat the name.'], names{k});
  elseif is_each && numel(values{k}) ~= numel(Y)
    error('nearpath:input', '%s has %d cells, but there are %d soundings.', names{k}, numel(values{k}), numel(Y));
  elseif ~is_each && iscell(Y) && numel(Y) > 1 && any(strcmpi(names{k}, {'out', 'trace'}))
    error('nearpath:input', 'Give %s a cell array with a name for each sounding.', names{k});
  end
end
end

function yes = is_name(value)
yes = (ischar(value) || (isstring(value) && isscalar(value))) && isvarname(char(value));
end
