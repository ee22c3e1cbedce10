// Which page is at which place, and who may open it.
import type { JSX } from 'preact';
import { DeparturePage } from './departures/departure-page.tsx';
import { DeparturesPage } from './departures/departures-page.tsx';
import { DriversList } from './departures/drivers-list.tsx';
import { TellPage } from './departures/tell-page.tsx';
import { links, type Place } from './navigation.ts';
import { ExportPage } from './office/export-page.tsx';
import { HistoryPage } from './office/history-page.tsx';
import { SettingsPage } from './office/settings-page.tsx';
import { OrderPage } from './orders/order-page.tsx';
import { OrdersPage } from './orders/orders-page.tsx';
import { SellPage } from './orders/sell-page.tsx';
import { RoutePage } from './routes/route-page.tsx';
import { RoutesPage } from './routes/routes-page.tsx';
import { RulePage } from './rules/rule-page.tsx';
import { RulesPage } from './rules/rules-page.tsx';
import type { Ability } from './session.ts';
import { LineFormPage } from './start/line-form-page.tsx';
import { StartPage } from './start/start-page.tsx';

export const MENU: readonly { label: string; link: string; sections: string[]; needs?: Ability }[] = [
  { label: 'Departures', link: links.departures(), sections: ['departures'] },
  { label: 'Sell', link: links.sell(), sections: ['sell'], needs: 'sell' },
  { label: 'Orders', link: links.orders(), sections: ['orders'] },
  { label: 'Lines', link: links.routes(), sections: ['routes', 'start'], needs: 'inspect' },
  { label: 'Fare rules', link: links.rules(), sections: ['rules', 'new-rule'], needs: 'inspect' },
  { label: 'Export', link: links.export(), sections: ['export'], needs: 'inspect' },
  { label: 'History', link: links.history(), sections: ['history'], needs: 'inspect' },
  { label: 'Settings', link: links.settings(), sections: ['settings'], needs: 'inspect' },
];

export function pageAt({ section, id, part, query }: Place): { content: JSX.Element; needs?: Ability } | undefined {
  const page = (content: JSX.Element, needs?: Ability) => ({ content, needs });
  switch (section) {
    case 'departures':
      if (!id) return page(<DeparturesPage route={query.route} day={query.day} />);
      if (part === 'passengers') return page(<DriversList id={id} />, 'listPassengers');
      return part === 'tell' ? page(<TellPage id={id} />, 'change') : page(<DeparturePage id={id} />);
    case 'sell':
      return page(<SellPage />, 'sell');
    case 'orders':
      return page(id ? <OrderPage id={id} /> : <OrdersPage find={query.find} />);
    case 'routes':
      return page(id ? <RoutePage id={id} part={part} /> : <RoutesPage />, 'inspect');
    case 'start':
      return page(id === 'form' ? <LineFormPage /> : <StartPage />, 'change');
    case 'rules':
      return id ? page(<RulePage id={id} />, 'change') : page(<RulesPage />, 'inspect');
    case 'new-rule':
      return page(<RulePage route={query.route} />, 'change');
    case 'export':
      return page(<ExportPage />, 'inspect');
    case 'history':
      return page(<HistoryPage subject={query.subject} />, 'inspect');
    case 'settings':
      return page(<SettingsPage />, 'inspect');
    default:
      return undefined;
  }
}
