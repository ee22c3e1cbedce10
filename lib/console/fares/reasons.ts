/** Why there is no fare: a label, and a sentence. */
export const REASONS = {
  'sold-out': ['Sold out', 'There are not enough free seats on this trip.'],
  protected: [
    'Held back',
    'There is room, but no allowed fare that customers accept covers what the seat is still worth.',
  ],
  closed: ['Closed', 'Sales are closed for this trip.'],
  departed: ['Departed', 'The vehicle has left this stop.'],
  'not-served': ['Not served', 'The line has no fare between these stops.'],
} as const;
