from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('wards', '0020_ward_phone'),
    ]

    operations = [
        migrations.AddField(
            model_name='ward',
            name='counts_working_days',
            field=models.BooleanField(default=False, verbose_name='contracts are counted in working days'),
        ),
    ]
