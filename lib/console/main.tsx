import { render } from 'preact';

render(<h1>Fareline</h1>, document.getElementById('app') as HTMLElement);
