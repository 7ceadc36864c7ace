from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('wards', '0029_teams_wanted_days_and_self_rostering'),
    ]

    operations = [
        migrations.AddField(
            model_name='ward',
            name='group_weekends',
            field=models.JSONField(blank=True, default=list, verbose_name='own weekends'),
        ),
        migrations.AddField(
            model_name='ward',
            name='holiday_turns',
            field=models.JSONField(blank=True, null=True, verbose_name='holidays in turn'),
        ),
        migrations.AddField(
            model_name='ward',
            name='kept_holidays',
            field=models.JSONField(blank=True, default=list, verbose_name='the only public holidays that are kept'),
        ),
        migrations.AddField(
            model_name='ward',
            name='weekend_turns',
            field=models.JSONField(blank=True, null=True, verbose_name='weekends in turn'),
        ),
    ]
