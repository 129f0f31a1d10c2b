import { Meteor } from 'meteor/meteor';
import { runServer } from './lifecycle';

Meteor.startup(runServer);
