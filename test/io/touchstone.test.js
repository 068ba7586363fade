import { describe, expect, test } from 'vitest';
import { readTouchstone } from '../../src/io/formats/touchstone.ts';
import { expectClose, file, range } from './support.js';

describe('Touchstone', () => {
  const open = (name, text) => readTouchstone(file(name, text));
  const reals = ({ ports, trace }) =>
    range(ports * ports).map((i) => trace(Math.floor(i / ports) + 1, (i % ports) + 1)[0]);
  const pairs = (...numbers) => numbers.map((value) => `${value} 0`).join(' ');
  const version2 = (ports, keywords, data) =>
    `[Version] 2.0\n# GHz S RI\n[Number of Ports] ${ports}\n${keywords}\n[Network Data]\n1 ${data}\n[End]`;

  test.each([
    ['a.s2p', `# GHz S RI\n1 ${pairs(11, 21, 12, 22)}`, [11, 12, 21, 22]],
    [
      'a.txt',
      `# GHz S RI\n1 ${pairs(11, 12, 13)}\n${pairs(21, 22, 23)}\n${pairs(31, 32, 33)}`,
      [11, 12, 13, 21, 22, 23, 31, 32, 33],
    ],
    ['a.ts', version2(2, '[Two-Port Data Order] 12_21\n[Reference] 50\n75', pairs(11, 12, 21, 22)), [11, 12, 21, 22]],
    ['a.ts', version2(3, '[Matrix Format] Lower', pairs(1, 2, 3, 4, 5, 6)), [1, 2, 4, 2, 3, 5, 4, 5, 6]],
    ['a.ts', version2(3, '[MATRIX FORMAT] upper', pairs(1, 2, 3, 4, 5, 6)), [1, 2, 3, 2, 4, 5, 3, 5, 6]],
  ])('the order of the parameters in %s, case %#', (name, text, expected) => {
    expect(reals(open(name, text))).toEqual(expected);
  });

  test('defaults to GHz and magnitude with angle, and stops at noise data', () => {
    const network = open('a.s2p', '  #\n1 0 0 2 90 0 0 0 0 ! first\n2 0 0 3 180 0 0 0 0\n1 .7 .6 69 .3\n');
    expect([...network.frequenciesHz]).toEqual([1e9, 2e9]);
    expectClose(network.trace(2, 1), [0, 2, -3, 0]);
  });

  test.each(['2,5 0,5 -1,5E-1', '2.5,0.5,-0.15', '2,5;0,5;-0,15'])('reads the line %s', (line) => {
    const network = open('a.s1p', `# mhz s ri r 50\n${line}`);
    expect([...network.frequenciesHz, ...network.trace(1, 1)]).toEqual([2.5e6, 0.5, -0.15]);
  });

  test.each([
    ['# GHz Z RI\n1 1 1', /Z-parameters/],
    ['[Version] 2.0\n[Mixed-Mode Order] D1,2', /mixed-mode/],
    ['# GHz S RI\n', /no network data/],
    [`1 ${pairs(1, 2, 3, 4)}`, /no option line/],
    [`# GHz S RI\n1 ${pairs(1, 2, 3, 4)}\n2 1 0 2`, /line 3 has 4 numbers/],
    ['# GHz S RI\n1 1 0\n2 1 0\n3 1 0', /2-port file has 9/],
    [version2(2, '[Number of Frequencies] 2', pairs(1, 2, 3, 4)), /declares 2 frequencies but holds 1/],
  ])('refuses %j', (text, message) => {
    expect(() => open('a.s2p', text)).toThrow(message);
  });
});
