// Linear algebra on a handful of unknowns.

export type Matrix = number[][];

export const squareMatrix = (size: number): Matrix => Array.from({ length: size }, () => new Array(size).fill(0));

export const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, x, i) => sum + x * b[i], 0);

/** Adds weight · vector · vectorᵀ. */
export function addOuter(matrix: Matrix, vector: readonly number[], weight: number): void {
  for (let i = 0; i < vector.length; i++) {
    if (vector[i] === 0) continue;
    for (let j = 0; j < vector.length; j++) matrix[i][j] += weight * vector[i] * vector[j];
  }
}

/** The x for which matrix · x = right. The matrix must be positive definite, so that no pivot is 0. */
export function solveLinear(matrix: Matrix, right: readonly number[]): number[] {
  const rows = matrix.map((row, i) => [...row, right[i]]);
  for (const [i, pivot] of rows.entries()) {
    for (const row of rows) {
      const times = row === pivot ? 0 : row[i] / pivot[i];
      for (let j = i; j < row.length; j++) row[j] -= times * pivot[j];
    }
  }
  return rows.map((row, i) => row[right.length] / row[i]);
}
