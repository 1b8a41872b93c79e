// The Dash component of components/layout/rich_text.py. The server has escaped all that was typed.

const { React } = /** @type {any} */ (window);

/** @param {{tag: string, className: string, html: string}} props */
const RichText = ({ tag, className, html }) =>
  React.createElement(tag, { className, dangerouslySetInnerHTML: { __html: html } });

Object.assign(window, { bethedge: { RichText } });
