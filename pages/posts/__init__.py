"""The pages of posts: listing them, choosing who takes which, and the roster by post."""
