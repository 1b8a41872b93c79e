"""Writing a lesson in the page. The form is plain HTML, sent only to those who open it."""
