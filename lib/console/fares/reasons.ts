/** Why there is no fare: a label, and a sentence. */
export const REASONS = {
  'sold-out': ['Sold out', 'There are not enough free seats on this journey.'],
  protected: ['Protected', 'There is room, but no allowed fare that clients accept covers what the seat costs.'],
  closed: ['Closed', 'Sales are closed for this journey.'],
  departed: ['Departed', 'The vehicle has left this stop.'],
  'not-served': ['Not served', 'The route has no fare between these stops.'],
} as const;
