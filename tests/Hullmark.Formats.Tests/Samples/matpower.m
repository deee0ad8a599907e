function mpc = matpower
% An equal triangle whose line from bus 1 to bus 3 is limited to 80 MW.
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3 0 0 0 0 1 1 0 230 1 1.1 0.9;
  2 1 0 0 0 0 1 1 0 230 1 1.1 0.9;
  3 2 150 40 0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [
  1 0 0 90 -90 1 100 1 200 0;
  3 0 0 90 -90 1 100 1 210 0;
];
mpc.branch = [
  1 2 0.01 0.1 0 500 0 0 0 0 1 -360 360;
  2 3 0.01 0.1 0 510 0 0 0 0 1 -360 360;
  1 3 0.01 0.1 0 80 0 0 0 0 1 -360 360;
];
mpc.gencost = [
  2 0 0 2 10 0 0 0 0 0;
  2 0 0 2 30 0 0 0 0 0;
];
mpc.bus_name = { 'North'; 'Zürich''s % share'; 'South' };
mpc.bus(:, 4) = mpc.bus(:, 4) / 2;
