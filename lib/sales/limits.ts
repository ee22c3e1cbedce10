export const SALES_LIMITS = {
  /** Held or confirmed, on one departure. */
  liveBookings: 4_000,
  /** Live bookings and ended ones that wait to be pruned. With the largest stops and overrides, it fits 400 KB. */
  ledgerEntries: 4_200,
  /** Entries that one write releases or prunes. With 63 legs, its expressions stay under 4 KB. */
  entriesPerWrite: 25,
  holdSeconds: 3_600,
  /** Of a reference, a name, a contact, a shopper or an operator's key. */
  textLength: 200,
  /** Of one booking at the operator's price, so that the revenue of a full ledger stays below 2^53. */
  totalMinor: 1e12,
  searchPage: 50,
  quoteLogDays: 400,
  /** Of one order, or one exchange. */
  quotes: 8,
  /** A name and a contact are kept for this long after an order's last ride. */
  contactDays: 400,
} as const;
