import { Meteor } from 'meteor/meteor';
import { renderApp } from '../imports/ui/App';

Meteor.startup(() => renderApp(document.getElementById('root') as HTMLElement));
