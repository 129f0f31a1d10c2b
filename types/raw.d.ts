/** Both bundlers give the text of a file that is imported with `?raw`. */
declare module '*?raw' {
  const text: string;
  export default text;
}

declare module '*.css';

/** The text of a script that is the file with all that it imports: see server/program-loader.cjs. */
declare module '*?program' {
  const text: string;
  export default text;
}
