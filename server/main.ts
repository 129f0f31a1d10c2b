import { createMethod } from 'meteor-rpc';
import { z } from 'zod';
import * as u from 'undici';
createMethod('x', z.unknown(), () => 1);
console.log('up', Object.keys(u).length, process.env.PORT, process.env.BIND_IP, process.env.ROOT_URL);
