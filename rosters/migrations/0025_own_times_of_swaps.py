from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('rosters', '0024_call_outs'),
    ]

    operations = [
        migrations.AddField(
            model_name='swap',
            name='own_times',
            field=models.JSONField(default=list),
        ),
    ]
