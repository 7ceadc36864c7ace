"""The oracle: a book of who works when, kept from the rules in docs/hours.md and docs/hospital.md.

It imports nothing of the product and reads nothing from it. An action writes down what a user did, and the book says
what every page should then show. A person is known by their name.
"""
