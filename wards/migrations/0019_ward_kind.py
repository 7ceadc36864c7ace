from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('wards', '0018_deadline_for_wishes'),
    ]

    operations = [
        migrations.AddField(
            model_name='ward',
            name='kind',
            field=models.CharField(blank=True, default='', max_length=40),
        ),
    ]
