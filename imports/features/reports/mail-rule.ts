export const NO_MAIL_SERVER = 'MAIL_URL is not set, so this needs an email channel with its own SMTP server';
