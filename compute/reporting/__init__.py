"""An answer as one page of HTML, to forward. It is written as text, with no plotting package."""
