import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import { order, passengerName, zloty } from '../network.ts';
import { button, expectSound, link, onNetwork, SCREENS, shows } from '../operator.ts';

const STOPS = ['krakow', 'myslenice', 'rabka', 'nowy-targ', 'zakopane'];

async function printedPages(page, name) {
  const counts = [];
  for (const format of ['Letter', 'A4']) {
    const pdf = await page.pdf({ format });
    if (process.env.SCREENSHOTS) await writeFile(join(process.env.SCREENSHOTS, `${name}.pdf`), pdf);
    counts.push(pdf.toString('latin1').match(/\/Type \/Page\b/g).length);
  }
  return counts;
}

onNetwork.for(SCREENS)(
  "$name: a driver's list shows who boards and alights at each stop",
  async (screen, { page, visit, stage }) => {
    const id = `tatra-1500-203002${19 + screen.turn}`;
    const { code } = await order(stage, id, 'krakow', 'rabka', {
      passengers: { adult: 2, child: 1 },
      name: '<b>Nowak</b>',
    });
    await order(stage, id, 'rabka', 'zakopane', { name: 'Olena Koval' });
    await visit(`/departures/${id}`, { ...screen, role: 'clerk' });
    await link(page, "Driver's list").click();
    const stops = page.locator('.sheet section');
    await shows(
      stops.nth(0),
      new RegExp(`15:00 Kraków\\s+0 off · 3 on · 3 aboard\\s+<b>Nowak</b>\\s+×3\\s+${code}\\s+to Rabka-Zdrój`),
    );
    await shows(
      stops.nth(2),
      /16:10 Rabka-Zdrój\s+3 off · 1 on · 1 aboard\s+Off: <b>Nowak<\/b> ×3\s+Olena Koval.*to Zakopane/s,
    );
    await shows(stops.nth(4), /17:05 Zakopane\s+1 off · 0 on · 0 aboard\s+Off: Olena Koval/);
    await expectSound(page, 'driver');
    await page.evaluate(() => Object.assign(window, { print: () => Object.assign(window, { wasPrinted: true }) }) && 0);
    await button(page, 'Print').click();
    expect(await page.evaluate(() => window.wasPrinted)).toBe(true);
    expect(await printedPages(page, 'driver')).toEqual([1, 1]);
  },
);

onNetwork(
  "a driver's list fits one page, up to a full coach whose every seat changes hands at every stop",
  async ({ page, visit, stage }) => {
    const id = 'tatra-0800-20300220';
    await visit(`/departures/${id}/passengers`);
    let sold = 0;
    for (const passengers of [60, 204]) {
      for (; sold < passengers; sold++) {
        const [from, to] = STOPS.slice(sold % 4);
        await stage.call('POST', `/departures/${id}/bookings`, {
          key: `${sold}`,
          from,
          to,
          seats: 1,
          price: zloty(9),
          reference: passengerName(sold),
        });
      }
      await page.reload();
      await shows(page.locator('.heading'), `${passengers} passengers`);
      expect(await printedPages(page, `driver-${passengers}`), `${passengers} passengers`).toEqual([1, 1]);
    }
  },
);
