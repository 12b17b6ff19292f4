import './styles/theme.css';
import './styles/page.css';
import './styles/timeline.css';
import './styles/figures.css';
import { connectHost } from './host';
import { Page } from './view/page';

const host = connectHost();
const page = new Page(document.body, host);
host.listen((message) => page.receive(message));
