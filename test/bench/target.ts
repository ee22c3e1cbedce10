/** A figure beside its target, and whether it meets it. */
export function printTarget(figure: string, target: string, met: boolean) {
  console.log(`${figure} (target ${target}: ${met ? 'met' : 'MISSED'})`);
}
