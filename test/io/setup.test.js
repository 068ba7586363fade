import { describe, expect, test } from 'vitest';
import { parseSetup } from '../../src/io/inputs/setup.ts';
import { file } from './support.js';

describe('a set-up file', () => {
  const entries = (text) => parseSetup(file('lab.setup', text)).map(({ flag, value }) => [flag, String(value)]);
  test.each([
    '# lab\n--freq-unit GHz --azimuth=-60:60 \\\n --array "my lab/#2.csv" # positions\n--clockwise\n',
    '\ufeffformat = 1\r\nFREQ_UNIT: GHz\r\nazimuth -60:60\r\narray = "my lab/#2.csv"\r\nclockwise\r\n',
    '{"format": 1, "freqUnit": "GHz", "--azimuth": "-60:60", "array": "my lab/#2.csv", "clockwise": true}',
  ])('form %#', (text) => {
    expect(entries(text)).toEqual([
      ['freq-unit', 'GHz'],
      ['azimuth', '-60:60'],
      ['array', 'my lab/#2.csv'],
      ['clockwise', 'true'],
    ]);
  });

  test.each([
    ['', /no flag/],
    ['format = 2', /format 2/],
    ['{"drop": [1]}', /not a list/],
    ['{"a"', /not valid JSON/],
  ])('refuses %j', (text, message) => {
    expect(() => entries(text)).toThrow(message);
  });
});
