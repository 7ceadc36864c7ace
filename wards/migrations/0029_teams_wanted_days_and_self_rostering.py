import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('wards', '0028_loans_beside_a_shift'),
    ]

    operations = [
        migrations.AddField(
            model_name='period',
            name='is_self_rostered',
            field=models.BooleanField(default=False, verbose_name='nurses pick their own shifts'),
        ),
        migrations.AddField(
            model_name='ward',
            name='teams',
            field=models.JSONField(blank=True, default=list, verbose_name='teams'),
        ),
        migrations.AddField(
            model_name='ward',
            name='wanted_days',
            field=models.PositiveSmallIntegerField(default=0, validators=[django.core.validators.MaxValueValidator(14)], verbose_name='wanted days for each nurse in a period'),
        ),
    ]
