from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('wards', '0019_ward_kind'),
    ]

    operations = [
        migrations.AddField(
            model_name='ward',
            name='phone',
            field=models.CharField(blank=True, default='', max_length=40, verbose_name='phone'),
        ),
    ]
