import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { readLinks } from '../../src/io/campaign/links.ts';
import { matchLinks } from '../../src/io/campaign/match.ts';

const read = (text, note) => readLinks({ name: 'log.csv', bytes: new TextEncoder().encode(text) }, note);

describe('a table of distances', () => {
  test.each([
    'name,distance (m),los\np1,2.5,LOS\np2,12,NLOS',
    '\ufeffFile;Distance [cm];LoS/NLoS\r\np1;250,0;LoS\r\np2;1200,0;OLoS\r\n',
    '# second floor\nlos\tdistance_km\tsounding\n1\t0.0025\tp1\n0\t0.012\tp2',
    'name,distanceM,nlos\np1,2.5,no\np2,12,yes',
    'position,d2D,d3D,line of sight\np1,2,2.5,true\np2,11,12,false',
    'name  distance  condition\n----  --------  ---------\np1    2500mm    line-of-sight\np2    12000mm   obstructed',
    'name,input,distanceM,powerExtraction,Tx-Rx distance (m),isLoS\np1,a,9,1,2.5,1\np2,b,9,1,12,0',
    'Floor 2\nname,distance,los,height\n,cm,,m\np1,250,1,\np2,1200,0,1.5\nExported on Monday',
  ])('%j', (text) => {
    expect(read(text)).toEqual([
      { name: 'p1', distanceM: expect.closeTo(2.5, 9), condition: 'los' },
      { name: 'p2', distanceM: expect.closeTo(12, 9), condition: 'nlos' },
    ]);
  });

  test("may be a batch's summary with added columns, whose own distanceM is never taken", () => {
    const summary = (added, ...cells) =>
      [
        `name,status,powerExtraction,elevationDeg,distanceM,snapshot,error,warnings${added}`,
        'broken,failed,,,,,"It is damaged, or cut off",',
        `1.10,done,0.9,0,,,,"Paths 1, 2 are far"${cells[0] ?? ''}`,
        `row-2/snapshot-0001,done,0.9,0,7,1,,${cells[1] ?? ''}`,
      ].join('\n');
    for (const heading of ['distance (m)', 'distanceM']) {
      expect(read(summary(`,${heading},los`, ',2.5,1', ',12,'))).toEqual([
        { name: '1.10', distanceM: 2.5, condition: 'los' },
        { name: 'row-2/snapshot-0001', snapshot: 1, distanceM: 12 },
      ]);
    }
    expect(() => read(summary(''))).toThrow(/no column of distances: .*strongest path's source/);
  });

  test.each(['', ' ', '-', 'NaN', '#N/A'])('may have "%s" for a distance, and keeps that row\'s label', (cell) => {
    expect(read(`name,distance,los\np1,${cell},1\np2,300 cm,0\np3,${cell},\np4,1 cm,`)).toEqual([
      { name: 'p1', condition: 'los' },
      { name: 'p2', distanceM: 3, condition: 'nlos' },
      { name: 'p3' },
      { name: 'p4', distanceM: 0.01 },
    ]);
    expect(read(`name,distance\np1,${cell}\np2,3`)).toEqual([{ name: 'p1' }, { name: 'p2', distanceM: 3 }]);
  });

  test('may lack labels, and says what it assumes and leaves unused', () => {
    const notes = [];
    expect(read('name,distance,height\n7,3,1.5\n8,4,1.5', (text) => notes.push(text))[0]).toEqual({
      name: '7',
      distanceM: 3,
    });
    expect(notes.join()).toMatch(/Not used in log.csv: height.*taken as metres/);
  });

  test.each([
    ['p1,2.5,LOS\np2,12,NLOS', /no column of names/],
    ['name,d2D\np1,2\np2,3', /no column of distances/],
    ['name,distance,range\np1,2,3\np2,3,4', /distance and range could each be/],
    ['name,distance (paces)\np1,2\np2,3', /"paces".*no unit of length/],
    ['name,distance\np1,0\np2,3', /row p1: the distance must be a number above 0/],
    ['name,distance\np1,2\np2,far\np3,4', /line 3/],
    ['name,distance\np1,2,5\np2,3,5', /3 cells under 2/],
    ['name,distance,los\np1,2,maybe\np2,3,LOS', /"maybe" under los must be LOS or NLOS/],
    ['name,distance,condition\np1,2,1\np2,3,0', /"1" under condition must be LOS or NLOS/],
  ])('refuses %j', (text, message) => {
    expect(() => read(text)).toThrow(InputError);
    expect(() => read(text)).toThrow(message);
  });
});

describe('a row', () => {
  const soundings = [
    { name: 'pos1', input: '/data/day1/pos1.npz' },
    { name: 'day2/pos1', input: '/data/day2/pos1.npz' },
    { name: '007', input: '/data/day1/007.mat' },
    ...[1, 2].map((snapshot) => ({
      name: `walk/snapshot-000${snapshot}`,
      series: 'walk',
      snapshot,
      input: '/data/walk.npz',
    })),
  ];
  const match = (...rows) => {
    const { links, unmatched } = matchLinks(
      rows.map((row, i) => ({ ...(row.name ? row : { name: row }), distanceM: i + 1 })),
      soundings,
      'log.csv',
    );
    return [...soundings.map((sounding) => links.get(sounding)?.distanceM ?? 0), ...unmatched];
  };

  test('finds its sounding by name or by the end of its path', () => {
    expect(match('day2/pos1', 'pos1', '7', 'pos9')).toEqual([2, 1, 3, 0, 0, 'pos9']);
    expect(match('Day1\\POS1.npz', './day2/pos1.npz', 'walk.npz')).toEqual([1, 2, 0, 3, 3]);
  });

  test("for one snapshot overrules its series' row", () => {
    expect(match({ name: 'walk', snapshot: 2 }, 'walk')).toEqual([0, 0, 0, 2, 1]);
    expect(match('walk', 'walk/snapshot-0001')).toEqual([0, 0, 0, 2, 1]);
  });

  test('is refused if it fits two inputs, or if another row has its sounding', () => {
    expect(() => match('pos1.npz')).toThrow(/could be pos1 or day2\/pos1/);
    expect(() => match('pos1', 'day1/pos1')).toThrow(/two rows for pos1/);
  });
});
