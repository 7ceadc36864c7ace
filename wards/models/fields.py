"""Fields that hold only what a case can hold."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from solver import fields, limits

AMOUNT = [MinValueValidator(0), MaxValueValidator(limits.NUMBER)]


def validate_text(value: str) -> None:
    try:
        fields.text(value)
    except ValueError as error:
        raise ValidationError(f"This cannot be used: {error}.") from None


def validate_year(value: date) -> None:
    if value.year not in limits.YEARS:
        raise ValidationError(f"The year {value.year} is outside {limits.YEARS[0]} to {limits.YEARS[-1]}.")


def text_field(*args: Any, **options: Any) -> "models.CharField[str, str]":
    return models.CharField(*args, max_length=limits.NAME_LENGTH, validators=[validate_text], **options)
