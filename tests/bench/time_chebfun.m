% Times Chebfun's aaa(F, Z, 'degree', n) on tables named GROUP-NAME-DEGREE.csv, and prints: file, seconds, error.
% usage: octave time_chebfun.m CHEBFUN_FOLDER FILE...
arguments = argv();
addpath(arguments{1});
warning('off', 'all');
for k = 2:numel(arguments)
  table = dlmread(arguments{k}, ',');
  Z = table(:, 1) + 1i * table(:, 2);
  F = table(:, 3) + 1i * table(:, 4);
  degree = str2double(regexp(arguments{k}, '(\d+)\.csv$', 'tokens'){1}{1});
  least = Inf;
  for repetition = 1:3
    start = cputime();
    r = aaa(F, Z, 'degree', degree);
    least = min(least, cputime() - start);
  end
  printf('%s\t%.6g\t%.8g\n', arguments{k}, least, max(abs(F - r(Z))));
end
