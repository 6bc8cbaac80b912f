"""What a view is made of: settings, controls, the theme and markup."""
