/** Hours ahead of UTC in winter, the abbreviations of that time, and those of the summer time an hour ahead of it. */
const ZONES: readonly (readonly [hours: number, winter: string, summer?: string])[] = [
  [-11, 'sst'],
  [-10, 'hst hast', 'hdt hadt'],
  [-9, 'akst', 'akdt'],
  [-8, 'pst', 'pdt'],
  [-7, 'mst', 'mdt'],
  [-6, 'cst', 'cdt'],
  [-5, 'est cst cot pet ect', 'edt cdt'],
  [-4, 'ast clt bot vet', 'adt clst'],
  [-3.5, 'nst', 'ndt'],
  [-3, 'brt art uyt', 'brst'],
  [0, 'gmt utc wet wez', 'west wesz bst ist'],
  [1, 'cet met mez wat', 'cest mest mesz cedt'],
  [2, 'eet oez ist cat sast', 'eest oesz idt'],
  [3, 'msk trt eat ast'],
  [3.5, 'irst', 'irdt'],
  [4, 'gst'],
  [5, 'pkt'],
  [5.5, 'ist'],
  [5.75, 'npt'],
  [6, 'bst'],
  [7, 'ict wib'],
  [8, 'cst hkt sgt sst myt mst pht pst awst wita'],
  [9, 'jst kst wit'],
  [9.5, 'acst', 'acdt'],
  [10, 'aest chst', 'aedt'],
  [12, 'nzst', 'nzdt'],
];

/**
 * The hours ahead of UTC that an abbreviation in small letters may stand for, which are none if it isn't known. Some
 * are shared, as CST is by Chicago, Havana and Shanghai. A zone with these `winterHours` then has the first claim.
 */
export function offsetsNamed(name: string, winterHours: number): number[] {
  const offsetsIn = ([hours, ...seasons]: (typeof ZONES)[number]): number[] =>
    seasons.flatMap((names, season) => (names?.split(' ').includes(name) ? [hours + season] : []));
  const own = ZONES.filter(([hours]) => hours === winterHours).flatMap(offsetsIn);
  return own.length > 0 ? own : ZONES.flatMap(offsetsIn);
}
